import type { KnownScript, KnownScripts } from '../known-scripts';
import { gitInput, INPUTS, type Input } from '../on-change/inputs';
import { PANE_PATH } from '../shell/words';

/** A widget prints nothing unless its option turns it on. With no `inputs`, it is adopted only while off. */
function widget(option: string, inputs?: Input[]): KnownScript {
  return (setting) => {
    if (setting(option) === '1') return inputs && { inputs };
    // In some versions a widget is on by default, which shows in its first output.
    const isOff = setting(option) === '0' || !inputs || option === 'show_datetime';
    return {
      inputs: isOff ? [] : inputs,
      mustBeEmpty: isOff,
      reason: isOff ? 'this widget is turned off' : undefined,
    };
  };
}

export const TOKYO_NIGHT: KnownScripts = {
  job: /tokyo-night[^/ ]{0,40}\/src\/([\w-]+)\.sh\b/,
  prefix: '@tokyo-night-tmux_',
  scripts: {
    'custom-number': () => ({ inputs: [] }),
    'path-widget': () => ({ inputs: [] }),
    'hostname-widget': widget('show_hostname', [INPUTS.hostname]),
    'battery-widget': widget('show_battery_widget', [INPUTS.battery]),
    'datetime-widget': widget('show_datetime', [INPUTS.minute]),
    'git-status': widget('show_git', [gitInput(PANE_PATH, true)]),
    'wb-git-status': widget('show_wbg'),
    netspeed: widget('show_netspeed'),
    'music-tmux-statusbar': widget('show_music'),
    'cmus-tmux-statusbar': widget('show_music'),
  },
};
