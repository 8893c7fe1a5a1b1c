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
  command: described(v.pipe(quoted(), v.nonEmpty('a command')), 'Run by `/bin/sh`. Required.'),
  interval: duration('10s', 'Time between runs.'),
  timeout: duration('10s', 'A run that takes longer is ended, with all that it started.'),
  scope: choice(['global', 'path'], "With `path`, it runs in each shown pane's directory."),
  watch: list('Files or folders that trigger a run, relative to where it runs.'),
  ttl: optionalDuration('A result younger than this is used instead of a new run.'),
  stale_while_revalidate: optionalDuration(
    'How long past `ttl` an old result shows while a new run is under way. By default, always.',
  ),
  output: choice(['text', 'json', 'kv'], 'The first line, a JSON object, or `key=value` lines.'),
  stream: flag(false, 'Keep one process running and publish each line.'),
  tty: flag(false, 'Run on a terminal, for programs that buffer or drop colour on a pipe.'),
  markup: flag(false, 'Let `#[…]` in the output act as tmux styles.'),
  ...segmentSettings,
});

export type ScriptConfig = v.InferOutput<typeof scriptSettings>;
