# minimal: branch, CPU and the time, in the colours that you have.
set -g @statusd-quiet on
set -g status-right-length 60
if -F '#{m:*@mark_icon*,#{window-status-format}}' '' {
  set -ga window-status-format '#{@mark_icon}'
  set -ga window-status-current-format '#{@mark_icon}'
}
# The jobs that plugins have added stay, such as tmux-continuum's; those that only draw a theme go.
%hidden STATUSD_KEEP="s@[#][(][^()]*(plugins|continuum|resurrect)[^()]*[)]@\001\\0\002@;s@\001[^\002]*(dracula|tmux2k|catppuccin|rose-pine|powerline|theme|tmux-cpu|tmux-battery|plugins/tmux/)[^\002]*\002@@;s@\002[^\001]*\001@@"
set -gF status-right "#{${STATUSD_KEEP}:\002#{status-right}\001}"
set -ga status-right ' #{?@ssh,#{@ssh}  ,#{?@git_branch,#{=/20/…:@git_branch}  ,}}#{?@cpu,#{@cpu}  ,}%H:%M '
