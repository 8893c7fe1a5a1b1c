#!/bin/sh
# The entry point for TPM. It returns at once, so that tmux's start-up never waits for a build.
# `statusd.tmux link [DIRECTORY]` puts the statusd command on PATH.
# tmux's commands are abbreviated here, so that no command-alias of the user's applies to them.
root=$(cd "$(dirname "$0")" && pwd)
state="$root/.build"

# tmux may still be reading its config, with nobody attached to tell yet.
say() {
  text=$(printf '%s' "$1" | sed 's/#/##/g; s/%/%%/g')
  for _ in 1 2 3 4 5 6 7 8 9 10; do
    [ -n "$(tmux list-clien)" ] && tmux display-messa -d 8000 "$text" && return
    sleep 0.2
  done
}

build() {
  mkdir -p "$state"
  # A reload during the build must not start a second one.
  # busybox takes an empty pid for this process group.
  other=$(cat "$state/pid")
  [ -n "$other" ] && kill -0 "$other" && exit
  sh -c 'echo $PPID' >"$state/pid"
  trap 'rm -f "$state/pid"' EXIT
  say 'statusd: installing and building; the status line fills in when that is done'
  # The launcher runs its $0 with a Node that need not be on the server's PATH.
  if ! sh -c ". \"\$LAUNCHER\"" "$root/scripts/ready.mjs" >"$state/log" 2>&1; then
    say "statusd: the build failed; see $state/log"
    exit
  fi
  echo "$commit" >"$state/commit"
  if command -v statusd; then
    say 'statusd: ready'
  else
    say "statusd: ready; to get the command, run $root/statusd.tmux link"
  fi
}

fail() {
  echo "statusd: $1" >&2
  exit 2
}

link_command() {
  program="$root/dist/statusd.js"
  [ -x "$program" ] || fail "the plugin is not built yet; reload tmux's config, and wait for \"statusd: ready\""
  if [ "$(readlink "$1/statusd")" != "$program" ]; then
    if [ -e "$1/statusd" ] || [ -L "$1/statusd" ]; then
      fail "$1/statusd already exists; remove it, or name another directory after link"
    fi
    { mkdir -p "$1" && ln -s "$program" "$1/statusd"; } || fail "cannot write to $1; name another directory after link"
  fi
  echo "Linked $1/statusd"
  case ":$PATH:" in
    *":$1:"*) ;;
    *) echo "$1 is not on your PATH; add it in your shell's startup file" ;;
  esac
}

if [ $# -gt 0 ]; then
  [ "$1" = link ] || fail "unknown argument $1; expected link [DIRECTORY]"
  link_command "${2:-$HOME/.local/bin}"
  exit
fi

(
  export LAUNCHER="$root/src/cli/launcher.sh"
  commit=$(git -C "$root" rev-parse HEAD)
  if [ ! -x "$root/dist/statusd.js" ] || [ "$(cat "$state/commit")" != "$commit" ]; then build; fi
  trouble=$("$root/dist/statusd.js" start 2>&1) || say "$trouble"
) </dev/null >/dev/null 2>&1 &
