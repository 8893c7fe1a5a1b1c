# powerline: the developer line with arrows. It needs a Powerline or Nerd Font.
set -g @statusd-quiet on
set -gu status-bg
set -gu status-fg
set -g status-style 'bg=colour234,fg=colour248'
set -g status-left '#[bg=colour31,fg=colour231,bold] #{=/10/…:session_name} #[default,fg=colour31]#[default] '
set -g status-left-length 20
set -g window-status-current-style 'fg=colour231,bold'
set -g status-right-length 120
set -g @wide '#{e|>=:#{client_width},110}'
set -g status-right '#{?@git,#[fg=colour24]#[bg=colour24]#[fg=colour255] #{?#{E:@wide},#{@git},#{=/22/…:@git}} ,}'
set -ga status-right '#{?@ci,#[fg=colour236]#[bg=colour236]#[fg=colour255] #{@ci} ,}'
set -ga status-right '#{?@pr,#[fg=colour237]#[bg=colour237]#[fg=colour255] #{@pr} ,}'
set -ga status-right '#{?@cpu,#[fg=colour238]#[bg=colour238]#[fg=colour255] #{@cpu} ,}'
set -ga status-right '#{?#{E:@wide},#{?@memory,#[fg=colour240]#[bg=colour240]#[fg=colour255] #{@memory} ,},}'
set -ga status-right '#{?#{E:@wide},#{?@battery,#[fg=colour242]#[bg=colour242]#[fg=colour255] #{@battery} ,},}'
set -ga status-right '#[fg=colour252]#[bg=colour252,fg=colour234] %H:%M '
