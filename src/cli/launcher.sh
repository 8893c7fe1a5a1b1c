# Runs statusd with whichever Node can be found: a tmux server's PATH often has none.
# The build puts this inside a JavaScript comment, so a star must never come before a slash.
[ -x "${STATUSD_NODE-}" ] && exec "$STATUSD_NODE" "$0" "$@"
command -v node >/dev/null 2>&1 && exec node "$0" "$@"
data=${XDG_DATA_HOME:-$HOME/.local/share}
for node in \
  "${0%/*}/node" \
  "${NVM_DIR:-$HOME/.nvm}"/versions/node/v[2-9][0-9].*"/bin/node" \
  "${MISE_DATA_DIR:-$data/mise}"/installs/node/[2-9][0-9].*"/bin/node" \
  "${ASDF_DATA_DIR:-$HOME/.asdf}"/installs/nodejs/[2-9][0-9].*"/bin/node" \
  "${FNM_DIR:-$data/fnm}"/node-versions/v[2-9][0-9].*"/installation/bin/node" \
  "$HOME/.volta/bin/node" /opt/homebrew/bin/node /usr/local/bin/node
do
  [ -x "$node" ] && exec "$node" "$0" "$@"
done
message="statusd: Node was not found; install Node 20 or later, or set STATUSD_NODE to its path"
# run-shell shows stdout only.
if [ -n "${TMUX-}" ] && [ ! -t 2 ]; then echo "$message"; else echo "$message" >&2; fi
exit 2
