# developer: git, CI, the pull request, CPU and the time; on a wide screen, memory and battery too.
set -g @statusd-quiet on
set -gu status-bg
set -gu status-fg
set -g status-style 'bg=colour235,fg=colour250'
set -g status-left '#[fg=colour114,bold] #{=/12/…:session_name} '
set -g status-left-length 20
set -g window-status-current-style 'fg=colour231,bold'
set -g status-right-length 120
set -g @wide '#{e|>=:#{client_width},110}'
set -g status-right '#{?@git,#[fg=colour111]#{?#{E:@wide},#{@git},#{=/24/…:@git}}#[default] │ ,}'
set -ga status-right '#{?@ci,#{@ci} │ ,}#{?@pr,#{@pr} │ ,}#{?@cpu,#{@cpu} │ ,}'
set -ga status-right '#{?#{E:@wide},#{?@memory,#{@memory} │ ,}#{?@battery,#{@battery} │ ,},}%H:%M '
