# minimal: branch, CPU and the time, in the colours that you have.
set -g @statusd-quiet on
set -g status-right-length 60
set -g status-right '#{?@git_branch,#{=/20/…:@git_branch}  ,}#{?@cpu,#{@cpu}  ,}%H:%M '
