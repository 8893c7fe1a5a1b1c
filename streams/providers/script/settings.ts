import * as v from 'valibot';
import {
  choice,
  described,
  duration,
  flag,
  list,
  optionalDuration,
  quoted,
  segmentSettings,
  table,
} from '../../runtime/settings';

export const scriptSettings = table({
  command: described(
    v.pipe(quoted(), v.nonEmpty('a command')),
    'The command to run, with `/bin/sh`. Required.',
  ),
  interval: duration('10s', 'Time between runs.'),
  timeout: duration(
    '10s',
    'A run that takes longer than this is killed, along with its child processes.',
  ),
  scope: choice(
    ['global', 'path'],
    '`global` runs the script once for the whole server. `path` runs it in the directory of each visible pane.',
  ),
  watch: list(
    "Files or directories whose changes trigger a run, relative to the script's working directory. Globs are not supported.",
  ),
  ttl: optionalDuration(
    'Reuse a result that is newer than this instead of running the script again.',
  ),
  stale_while_revalidate: optionalDuration(
    'How long after `ttl` the old result is still shown while the script runs again. By default, there is no limit.',
  ),
  output: choice(
    ['text', 'json', 'kv', 'waybar', 'i3blocks'],
    'How to read the output: its first line, a JSON object, `key=value` lines, or as Waybar or i3blocks would.',
  ),
  stream: flag(false, 'Keep the command running, and publish each line that it prints.'),
  tty: flag(
    false,
    'Run the command on a pseudo-terminal, for programs that buffer output or drop colours when piped.',
  ),
  markup: flag(false, 'Treat `#[…]` in the output as tmux styles.'),
  ...segmentSettings,
});

export type ScriptConfig = v.InferOutput<typeof scriptSettings>;
