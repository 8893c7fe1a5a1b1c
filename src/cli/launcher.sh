# Runs statusd with a Node that works. A tmux server's PATH may have none, or one that a project chose.
# The build puts this inside a JavaScript comment, so a star must never come before a slash.

# Sets $node to the real program behind a command, if that is Node 20 or later. In the root
# directory, no project's settings apply to a version manager's shim.
try() {
  [ -x "$1" ] || return
  node=$(cd / && NODE_OPTIONS= "$1" -p 'parseInt(process.versions.node) < 20 || process.execPath' 2>/dev/null </dev/null)
  case $node in /?*) [ -x "$node" ] ;; *) false ;; esac
}

search() {
  folders=$PATH:
  while [ -n "$folders" ]; do
    case $folders in /?*) try "${folders%%:*}/node" && return ;; esac
    folders=${folders#*:}
  done
  data=${XDG_DATA_HOME:-$HOME/.local/share}
  for candidate in \
    "${0%/*}/node" \
    "${NVM_DIR:-$HOME/.nvm}"/versions/node/v[2-9][0-9].*"/bin/node" \
    "$data"/nvm/v[2-9][0-9].*"/bin/node" \
    "${MISE_DATA_DIR:-$data/mise}"/installs/node/[2-9][0-9].*"/bin/node" \
    "${ASDF_DATA_DIR:-$HOME/.asdf}"/installs/nodejs/[2-9][0-9].*"/bin/node" \
    "${NODENV_ROOT:-$HOME/.nodenv}"/versions/[2-9][0-9].*"/bin/node" \
    "${FNM_DIR:-$data/fnm}"/node-versions/v[2-9][0-9].*"/installation/bin/node" \
    "$HOME/Library/Application Support/fnm"/node-versions/v[2-9][0-9].*"/installation/bin/node" \
    "${VOLTA_HOME:-$HOME/.volta}"/tools/image/node/[2-9][0-9].*"/bin/node" \
    "$HOME/.volta/bin/node" /opt/homebrew/bin/node /usr/local/bin/node
  do
    try "$candidate" && return
  done
}

# A search starts Node a second time, so its result is kept in the folder of the daemon's sockets,
# once that exists. `doctor` always searches.
record=
keep_in() { [ -O "$1" ] && [ ! -L "$1" ] && record=$1/node; }
if [ -n "${STATUSD_RUNTIME_DIR-}" ]; then
  keep_in "$STATUSD_RUNTIME_DIR"
else
  # sh has no variable for the user's id, but the folder that is named after it is the user's own.
  for folder in /tmp/statusd-[0-9]*; do
    case ${folder#/tmp/statusd-} in *[!0-9]*) ;; *) keep_in "$folder" && break ;; esac
  done
fi

if [ -x "${STATUSD_NODE-}" ]; then
  node=$STATUSD_NODE
elif [ "${1-}" != doctor ] && [ -O "$record" ] && read -r node <"$record" && [ -x "$node" ]; then
  :
elif search; then
  [ -z "$record" ] || { printf '%s\n' "$node" >"$record"; } 2>/dev/null
else
  message="statusd: Node was not found; install Node 20 or later, or set STATUSD_NODE to its path"
  # run-shell shows stdout only.
  if [ -n "${TMUX-}" ] && [ ! -t 2 ]; then echo "$message"; else echo "$message" >&2; fi
  exit 2
fi

# NODE_OPTIONS may be a project's too. It is set aside if it would open a debugger, or if Node
# fails or prints with it.
case ${NODE_OPTIONS-} in
  '') ;;
  *--inspect* | *--watch*) false ;;
  *) [ "$(cd / && "$node" -e 'process.stdout.write("ok"); process.exit()' 2>&1 </dev/null)" = ok ] ;;
esac || {
  export STATUSD_NODE_OPTIONS="$NODE_OPTIONS"
  unset NODE_OPTIONS
}
exec "$node" "$0" "$@"
