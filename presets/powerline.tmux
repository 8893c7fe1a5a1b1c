# powerline: the developer line with arrows. It needs a Powerline or Nerd Font.
set -g @statusd-quiet on
set -gu status-bg
set -gu status-fg
set -g status-style 'bg=colour234,fg=colour248'
# The jobs that plugins have added stay, such as tmux-continuum's; those that only draw a theme go.
%hidden STATUSD_KEEP="s@[#][(][^()]*(plugins|continuum|resurrect)[^()]*[)]@\001\\0\002@;s@\001[^\002]*(dracula|tmux2k|catppuccin|rose-pine|powerline|theme|tmux-cpu|tmux-battery|plugins/tmux/)[^\002]*\002@@;s@\002[^\001]*\001@@"
set -gF status-right "#{${STATUSD_KEEP}:\002#{status-right}\001}"
set -gF status-left "#{${STATUSD_KEEP}:\002#{status-left}\001}"
set -ga status-left '#[bg=colour31,fg=colour231,bold] #{=/10/…:session_name} #[default,fg=colour31]#[default] '
set -g status-left-length 20
set -g window-status-current-style 'fg=colour231,bold'
set -g status-right-length 160
if -F '#{m:*@mark_icon*,#{window-status-format}}' '' {
  set -ga window-status-format '#{@mark_icon}'
  set -ga window-status-current-format '#{@mark_icon}'
}
# On a narrow screen whole parts go: memory first, then the battery, the CPU and the pull request.
set -g @status_room '#{e|-:#{client_width},#{w:#{@marks}#{?@ssh,#{@ssh},#{@git}#{@ci}#{@pr}}}}'
set -ga status-right '#{?@marks,#[fg=colour235]#[bg=colour235]#[fg=colour255] #[range=user|statusd-marks]#{@marks}#[range=right] ,}'
set -ga status-right '#{?@ssh,#[fg=colour94]#[bg=colour94]#[fg=colour255] #{@ssh} ,#{?@git,#[fg=colour24]#[bg=colour24]#[fg=colour255] #{@git} ,}}'
set -ga status-right '#{?@ssh,,#{?@ci,#[fg=colour236]#[bg=colour236]#[fg=colour255] #[range=user|statusd-ci]#{@ci}#[range=right] ,}}'
set -ga status-right '#{?@ssh,,#{?@pr,#{?#{e|>=:#{E:@status_room},32},#[fg=colour237]#[bg=colour237]#[fg=colour255] #[range=user|statusd-pr]#{@pr}#[range=right] ,},}}'
set -ga status-right '#{?@cpu,#{?#{e|>=:#{E:@status_room},43},#[fg=colour238]#[bg=colour238]#[fg=colour255] #{@cpu} ,},}'
set -ga status-right '#{?@memory,#{?#{e|>=:#{E:@status_room},81},#[fg=colour240]#[bg=colour240]#[fg=colour255] #{@memory} ,},}'
set -ga status-right '#{?@battery,#{?#{e|>=:#{E:@status_room},58},#[fg=colour242]#[bg=colour242]#[fg=colour255] #{@battery} ,},}'
set -ga status-right '#[fg=colour252]#[bg=colour252,fg=colour234] %H:%M '
