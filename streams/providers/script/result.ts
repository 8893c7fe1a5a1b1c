import type { Values } from '../../runtime/provider';
import { attempt } from '../../system/errors';
import { describeFailure, type Finished } from '../../system/processes';
import { stripAnsi } from '../../text/ansi';
import { outputDecoder } from '../../text/decode';
import { parseOutput } from './output';
import type { ScriptConfig } from './settings';

/** From here, a status comes from `timeout`, the shell or a signal, and not from the program. */
const FIRST_RESERVED_STATUS = 124;
const ERROR_MESSAGE = /^\W*(?:error|fatal)\b/i;

/** Programs such as `grep -c` and `systemctl is-active` print an answer, and repeat it in their status. */
function isAnswer({ status, stderr }: Finished, text: string, tty: boolean): boolean {
  if (status >= FIRST_RESERVED_STATUS || stderr.trim()) return false;
  // On a terminal, error messages are part of the output.
  return tty ? /^\s*\d+\s*$/.test(text) : !ERROR_MESSAGE.test(text);
}

/** The values of a run that has ended. Throws if it failed. */
export function valuesOfRun(finished: Finished, config: ScriptConfig): Values {
  const text = outputDecoder()(finished.bytes);
  if (finished.status === 0) return parseOutput(text, config);
  const values =
    isAnswer(finished, stripAnsi(text), config.tty) && attempt(() => parseOutput(text, config));
  if (values && Object.values(values).some((value) => value !== null)) return values;
  throw new Error(describeFailure(finished));
}
