import type { Setting } from '../../../streams/placeholders/placeholder';
import { fromFormat, fromValue, SCRIPT_RECHECK_MS } from './built-in/value';
import { HandBack, type Treatment } from './job';
import type { Knowledge } from './known-scripts';
import { onChange, reasonFor } from './on-change/on-change';
import { SYSSTAT } from './plugins/sysstat';
import { placeholderFor, type PluginFiles } from './plugins/placeholders';
import { TMUX_NET_SPEED } from './plugins/tmux-net-speed';
import { DRACULA } from './themes/dracula';
import { OH_MY_TMUX } from './themes/oh-my-tmux';
import { TMUX2K } from './themes/tmux2k';
import { TOKYO_NIGHT } from './themes/tokyo-night';

const KNOWN = [DRACULA, TMUX2K, TOKYO_NIGHT, OH_MY_TMUX, TMUX_NET_SPEED, SYSSTAT];

export interface KnownSurroundings extends PluginFiles {
  setting: Setting;
  /** Turns a job's line into the text that tmux draws for it. */
  draw: (line: string) => string;
}

function treatmentOf(known: Knowledge, command: string, { draw }: KnownSurroundings): Treatment {
  if ('format' in known) return fromFormat(known.format, command);
  if ('provider' in known) return fromValue(known, draw);
  const { inputs, mustBeEmpty, reason = reasonFor(inputs), ...rest } = known;
  return onChange({
    ...rest,
    reason,
    recheckMs: SCRIPT_RECHECK_MS,
    inputsOf: ({ hasShellCode }) =>
      hasShellCode
        ? Promise.reject(
            new HandBack('its command has characters that the shell would run as code'),
          )
        : Promise.resolve(inputs),
    draw(line) {
      if (line && mustBeEmpty) throw new HandBack('statusd cannot tell when its text changes');
      return draw(line);
    },
  });
}

/** Undefined for a job that is not a known script of a plugin or theme. */
export async function knownTreatment(command: string, surroundings: KnownSurroundings) {
  const { setting, draw } = surroundings;
  const plugin = await placeholderFor(command, surroundings);
  if (plugin) {
    const { name, placeholder } = plugin;
    return fromValue(
      { ...placeholder, draw: (sample) => placeholder.draw(sample, setting) },
      draw,
      `#{${name}}`,
    );
  }
  for (const { job: pattern, prefix, scripts } of KNOWN) {
    const script = pattern.exec(command)?.[1] ?? '';
    if (!Object.hasOwn(scripts, script)) continue;
    const known = scripts[script]?.((key) => setting(prefix + key));
    if (!known) throw new HandBack('with these settings, only its script can give its text');
    return treatmentOf(known, command, surroundings);
  }
  return undefined;
}
