import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printable } from '../../../streams/text/printable';
import { rowFormat, rowsOf, type Client, type Send } from '../../tmux/link/connection';
import { ifAnySession } from '../../tmux/link/quote';

export const TITLE = 'tmux';
const ST = '\x1b\\';

/** OSC 9 starts with the title, since text that starts with a number would be a command of ConEmu's. */
const SEQUENCES = {
  osc9: (text: string) => `\x1b]9;${TITLE}: ${text}${ST}`,
  osc99: (text: string) => `\x1b]99;;${TITLE}: ${text}${ST}`,
  osc777: (text: string) => `\x1b]777;notify;${TITLE};${text.replaceAll(';', ',')}${ST}`,
};
export type Protocol = keyof typeof SEQUENCES | 'auto';

export interface Terminal {
  /** Its `TERM`, and what it says of itself. */
  name: string;
  isUtf8: boolean;
}

function guess({ name }: Terminal): keyof typeof SEQUENCES {
  if (/kitty/i.test(name)) return 'osc99';
  return /foot|rxvt|vte|konsole/i.test(name) ? 'osc777' : 'osc9';
}

/** The text cannot end the sequence: it has no control character, and no byte that the terminal could take for one. */
export function notification(protocol: Protocol, terminal: Terminal, text: string): string {
  const safe = terminal.isUtf8 ? printable(text) : printable(text).replace(/[^ -~]/gu, '?');
  const sequence = SEQUENCES[protocol === 'auto' ? guess(terminal) : protocol](safe);
  const isNested = /^(tmux|screen)|\btmux /.test(terminal.name);
  return isNested ? `\x1bPtmux;${sequence.replaceAll('\x1b', '\x1b\x1b')}${ST}` : sequence;
}

const TERMINAL = rowFormat(
  'terminal',
  'client_name',
  'client_tty',
  'client_utf8',
  '#{client_termname} #{client_termtype}',
);

/** Writes to the client's own tty. tmux would pass the sequence on from a pane only with `allow-passthrough`. */
export async function notifyTerminal(
  send: Send,
  client: Client,
  protocol: Protocol,
  text: string,
): Promise<void> {
  const rows = rowsOf(
    'terminal',
    (await send([ifAnySession(['list-clients', '-F', TERMINAL])])).flat(),
  );
  const [, tty, utf8, name = ''] = rows.find(([one]) => one === client.name) ?? [];
  if (!tty) return;
  const descriptor = openSync(tty, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    if (isatty(descriptor)) {
      writeSync(descriptor, notification(protocol, { name, isUtf8: utf8 === '1' }, text));
    }
  } finally {
    closeSync(descriptor);
  }
  // The write may have split one of tmux's own sequences.
  await send([['refresh-client', '-t', client.name]]);
}
