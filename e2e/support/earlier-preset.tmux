# The lines that `setup --preset developer` wrote before there were themes. They must keep working.
set -g @statusd-quiet on
set -gu status-bg
set -gu status-fg
set -g status-style 'bg=colour235,fg=colour250'
# The jobs that plugins have added stay, such as tmux-continuum's; those that only draw a theme go.
%hidden STATUSD_KEEP="s@[#][(][^()]*(plugins|continuum|resurrect)[^()]*[)]@\001\\0\002@;s@\001[^\002]*(dracula|tmux2k|catppuccin|rose-pine|powerline|theme|tmux-cpu|tmux-battery|plugins/tmux/)[^\002]*\002@@;s@\002[^\001]*\001@@"
set -gF status-right "#{${STATUSD_KEEP}:\002#{status-right}\001}"
set -gF status-left "#{${STATUSD_KEEP}:\002#{status-left}\001}"
set -ga status-left '#[fg=colour114,bold] #{=/12/…:session_name} '
set -g status-left-length 20
set -g window-status-current-style 'fg=colour231,bold'
set -g status-right-length 160
if -F '#{m:*@mark_icon*,#{window-status-format}}' '' {
  set -ga window-status-format '#{@mark_icon}'
  set -ga window-status-current-format '#{@mark_icon}'
}
# On a narrow screen whole parts go: memory first, then the battery, the CPU and the pull request.
set -g @status_room '#{e|-:#{client_width},#{w:#{@marks}#{?@ssh,#{@ssh},#{@git}#{@ci}#{@pr}}}}'
set -ga status-right ' #{?@marks,#[range=user|statusd-marks]#{@marks}#[range=right] │ ,}'
set -ga status-right '#{?@ssh,#[fg=colour215]#{@ssh}#[default] │ ,#{?@git,#[fg=colour111]#{@git}#[default] │ ,}}'
set -ga status-right '#{?@ssh,,#{?@ci,#[range=user|statusd-ci]#{@ci}#[range=right] │ ,}}'
set -ga status-right '#{?@ssh,,#{?@pr,#{?#{e|>=:#{E:@status_room},32},#[range=user|statusd-pr]#{@pr}#[range=right] │ ,},}}'
set -ga status-right '#{?@cpu,#{?#{e|>=:#{E:@status_room},43},#{@cpu} │ ,},}'
set -ga status-right '#{?@memory,#{?#{e|>=:#{E:@status_room},81},#{@memory} │ ,},}'
set -ga status-right '#{?@battery,#{?#{e|>=:#{E:@status_room},58},#{@battery} │ ,},}'
set -ga status-right '%H:%M '
