# For configs that source this file.
set -g @statusd-preset minimal
