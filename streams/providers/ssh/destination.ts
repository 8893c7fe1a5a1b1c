import { basename } from 'node:path';

export interface Destination {
  host: string;
  user: string | null;
}

const SSH_WITH_VALUE = 'BbcDEeFIiJLlmOoPpQRSWw';
const MOSH_WITH_VALUE =
  /^--(ssh|server|client|port|predict|family|bind-server|experimental-remote-ip)$/;

function split(word: string, named: string | undefined): Destination | undefined {
  const isUri = word.startsWith('ssh://');
  const address = isUri ? (word.slice('ssh://'.length).split('/')[0] ?? '') : word;
  const at = address.lastIndexOf('@');
  const rest = address.slice(at + 1);
  const host = (isUri ? rest.replace(/:\d+$/, '') : rest).replace(/^\[(.*)\]$/, '$1');
  return host ? { host, user: named ?? (at > 0 ? address.slice(0, at) : null) } : undefined;
}

/** As ssh reads them: options may also follow the destination, and the first user that is named counts. */
function fromSsh(words: readonly string[], withValue: string): Destination | undefined {
  let user: string | undefined;
  let found: Destination | undefined;
  for (let i = 0; i < words.length; i++) {
    const word = words[i] ?? '';
    if (!word.startsWith('-') || word === '--') {
      if (found) break;
      found = split(word === '--' ? (words[i + 1] ?? '') : word, user);
      if (word === '--') break;
      continue;
    }
    const at = Array.from(word).findIndex((letter) => withValue.includes(letter));
    let value = at < 0 ? '' : word.slice(at + 1) || (words[++i] ?? '');
    // `ps` shows `-o "User me"` as three words.
    if (word[at] === 'o' && !/[ =]/.test(value)) value += ` ${words[++i] ?? ''}`;
    if (word[at] === 'l') user ??= value;
    if (word[at] === 'o') user ??= /^user[ =]+(\S+)/i.exec(value)?.[1];
  }
  return found && { host: found.host, user: found.user ?? user ?? null };
}

/** Only these are left of `--ssh="ssh -p 22"` once mosh has joined its words for `mosh-client`. */
function fromMosh(words: readonly string[]): Destination | undefined {
  const isOwn = (word: string, i: number) =>
    (word.startsWith('--') && word !== '--') ||
    MOSH_WITH_VALUE.test(words[i - 1] ?? '') ||
    (word === '-o' && !words[i + 1]?.includes('='));
  return fromSsh(
    words.filter((word, i) => !isOwn(word, i)),
    SSH_WITH_VALUE,
  );
}

/** Where a process is logged in, if it is ssh, autossh or mosh. */
export function destinationOf([program = '', ...words]: readonly string[]):
  Destination | undefined {
  const name = basename(program);
  // A script is run by its interpreter.
  if (
    /^(perl[\d.]*|(ba|da|z)?sh)$/.test(name) &&
    /(^|\/)(mosh|ssh|autossh)$/.test(words[0] ?? '')
  ) {
    return destinationOf(words);
  }
  if (name === 'ssh') return fromSsh(words, SSH_WITH_VALUE);
  if (name === 'autossh') return fromSsh(words, `${SSH_WITH_VALUE}M`);
  if (name === 'mosh') return fromMosh(words);
  if (name !== 'mosh-client') return undefined;
  const typed = words.join(' ').split(/ +/);
  return typed[0] === '-#'
    ? fromMosh(typed.slice(1, typed.lastIndexOf('|')))
    : split(typed.at(-2) ?? '', undefined);
}
