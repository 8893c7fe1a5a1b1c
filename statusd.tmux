#!/bin/sh
# The entry point for TPM. It returns at once, so that tmux's start-up never waits for a build.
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
  if ! sh -c ". \"\$LAUNCHER\"" "$root/scripts/ready.mjs" --prune >"$state/log" 2>&1; then
    say "statusd: the build failed; see $state/log"
    exit
  fi
  echo "$commit" >"$state/commit"
  say 'statusd: ready'
}

(
  export LAUNCHER="$root/src/cli/launcher.sh"
  commit=$(git -C "$root" rev-parse HEAD)
  if [ ! -x "$root/dist/statusd.js" ] || [ "$(cat "$state/commit")" != "$commit" ]; then build; fi
  trouble=$("$root/dist/statusd.js" start 2>&1) || say "$trouble"
) </dev/null >/dev/null 2>&1 &
