# Sleeps until the daemon dies, even of SIGKILL, and then makes sure that the line does not freeze.
# tmux's commands are abbreviated, so that no command-alias of the user's applies to them.
node=$1 entry=$2 role=$3 daemon=$4 tmux=$5 socket=$6 server=$7

# The daemon writes its children's process groups, and the options for its successor.
while read -r ids && read -r json; do groups=$ids; options=$json; done
for group in $groups; do kill -9 "-$group"; done
[ -n "$options" ] || exit

# The successor answers once it has a watchdog of its own, or has nothing left to do.
succeeds() {
  [ "$("$@" "$entry" "$role" "$options" 3>&1 >/dev/null &)" = done ]
}
for _ in 1 2 3; do
  # Run as a shell script, the entry looks for another Node.
  if succeeds "$node" || succeeds /bin/sh; then exit; fi
done

# No Node or no package is left, so give the line back with tmux alone.
case $(readlink "/proc/$server/exe") in
  *tmux*) tmux=/proc/$server/exe ;;
  *) [ -x "$tmux" ] || tmux=tmux ;;
esac
run() { "$tmux" -N -u -S "$socket" "$@"; }
[ "$(run display-messa -p '#{pid}')" = "$server" ] || exit
owner=$(run display-messa -p '#{STATUSD_PID}')
[ -n "$owner" ] || exit
[ "$owner" != "$daemon" ] && kill -0 "$owner" && exit

# A value that the user has set stays; see ownership.ts.
clearing_global() {
  copy=STATUSD_COPY_$name
  run display-messa -p -t %4000000000 "#{?#{?$copy,#{==:=#{$name},#{$copy}},1},set-opti -gqu $name,}"
  echo "set-environme -gu $copy"
}

# Prints the commands that clear one published name, such as pane:@git.
clearing() {
  name=${1#*:}
  case $1 in
    table:*)
      run show-environme -gh | while IFS='=' read -r variable _; do
        case $variable in "$name"*) echo "set-environme -gu '$variable'" ;; esac
      done
      ;;
    pane:*) clearing_global && run list-pan -a -F "set-opti -pqu -t #{pane_id} $name" ;;
    option:*) clearing_global ;;
    *) echo "set-environme -gu $name" ;;
  esac
}
{
  for record in $(run display-messa -p '#{STATUSD_NAMES}'); do clearing "$record"; done
  # The daemon keeps the rest ready; see undo.ts.
  echo 'if-she -F 1 "$STATUSD_UNDO"'
  for variable in NAMES PID TAKEN UNDO; do echo "set-environme -gu STATUSD_$variable"; done
} | run source-fi -

message='statusd: the daemon died and cannot restart; check that Node and statusd are installed, then reload your tmux config'
for client in $(run list-clien -F '#{client_name}'); do
  # tmux 3.2 can reach only the client that was used last.
  run display-messa -d 6000 -c "$client" "$message" || run display-messa -d 6000 "$message"
done
