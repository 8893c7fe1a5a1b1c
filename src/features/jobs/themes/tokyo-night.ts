import type { KnownScript, KnownScripts } from '../known-scripts';
import type { Input } from '../on-change/input';
import { BATTERY, HOSTNAME, MINUTE } from '../on-change/inputs';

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
    'hostname-widget': widget('show_hostname', [HOSTNAME]),
    'battery-widget': widget('show_battery_widget', [BATTERY]),
    'datetime-widget': widget('show_datetime', [MINUTE]),
    // It also fetches, every five minutes.
    'git-status': widget('show_git'),
    'wb-git-status': widget('show_wbg'),
    netspeed: widget('show_netspeed'),
    'music-tmux-statusbar': widget('show_music'),
    'cmus-tmux-statusbar': widget('show_music'),
  },
};
