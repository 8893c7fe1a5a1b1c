import type { Values } from '../../runtime/provider';
import { attempt } from '../../system/errors';
import { describeFailure, type Finished } from '../../system/processes';
import { stripAnsi } from '../../text/ansi';
import { outputDecoder } from '../../text/decode';
import { barOf, parseBarOutput } from './other-bars';
import { parseOutput } from './output';
import type { ScriptConfig } from './settings';

/** From here, a status comes from `timeout`, the shell or a signal, and not from the program. */
const FIRST_RESERVED_STATUS = 124;
const I3BLOCKS_URGENT = 33;
const ERROR_MESSAGE = /^\W*(?:error|fatal)\b/i;

/** Programs such as `grep -c` and `systemctl is-active` print an answer, and repeat it in their status. */
function isAnswer({ status, stderr }: Finished, text: string, tty: boolean): boolean {
  if (status >= FIRST_RESERVED_STATUS || stderr.trim()) return false;
  // On a terminal, error messages are part of the output.
  return tty ? /^\s*\d+\s*$/.test(text) : !ERROR_MESSAGE.test(text);
}

export function valuesOfOutput(text: string, config: ScriptConfig): Values {
  const bar = barOf(config.output);
  return bar ? parseBarOutput(text, bar, config.markup) : parseOutput(text, config);
}

/** The values of a run that has ended. Throws if it failed. */
export function valuesOfRun(finished: Finished, config: ScriptConfig): Values {
  const { status } = finished;
  const text = outputDecoder()(finished.bytes);
  const parse = () => valuesOfOutput(text, config);
  if (status === 0) return parse();
  if (status === I3BLOCKS_URGENT && config.output === 'i3blocks') {
    return text.trim() ? { ...parse(), level: 'critical' } : {};
  }
  if (isAnswer(finished, stripAnsi(text), config.tty)) {
    // Waybar hides a module whose script fails, and scripts rely on that.
    if (config.output === 'waybar') return {};
    const values = attempt(parse) ?? {};
    if (Object.values(values).some((value) => value !== null)) return values;
  }
  throw new Error(describeFailure(finished));
}
