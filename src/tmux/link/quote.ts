/** A command and its arguments, before quoting. */
export type Command = readonly string[];

const octal = (character: string) => character.charCodeAt(0).toString(8).padStart(3, '0');

/**
 * One argument for tmux's command parser. Single quotes expand nothing; what cannot stand in
 * them, a quote or a control character, goes between them as an escape.
 */
export function quote(text: string): string {
  if (/^[\w@-]+$/.test(text)) return text;
  if (text.includes('\0')) throw new Error('tmux cannot hold a NUL character');
  return `'${text.replace(/['\x01-\x1f\x7f]/g, (character) => `'"\\${octal(character)}"'`)}'`;
}

const IF = '%if';

/**
 * A user's `command-alias` can give `list-sessions` or `ls` another meaning. An alias matches its
 * exact name only, while tmux accepts any unique prefix, so this sends `list-sessio`.
 */
const unaliased = ([name = '', ...rest]: Command): Command => [
  name.includes('-') ? name.slice(0, -2) : name,
  ...rest,
];

const preparedTexts = new WeakMap<Command, string>();

/** For a command that is sent again and again, so that it is quoted only once. */
export function prepared(command: Command): Command {
  preparedTexts.set(command, commandText(command));
  return command;
}

export function commandText(command: Command): string {
  const text = preparedTexts.get(command);
  if (text) return text;
  if (command[0] !== IF) return unaliased(command).map(quote).join(' ');
  return `${IF} ${quote(command[1] ?? '')} ${command[2] ?? ''} %endif`;
}

/** One line, so that tmux runs all of it before it draws anything. */
export function commandLine(commands: readonly Command[]): string {
  return commands.map(commandText).join(' ; ');
}

/**
 * Runs the commands if the format holds as the line is parsed, which is before any of it runs.
 * Unlike `if-shell`, this leaks none of the server's memory, and so may be sent all day.
 */
export const onlyIf = (format: string, ...commands: Command[]): Command => [
  IF,
  format,
  commandLine(commands),
];

/** Most commands that list things fail on a server with no session. */
export const ifAnySession = (command: Command) => onlyIf('#{S:1}', command);

/** The same commands as arguments to the tmux program, where a final `;` would end a command. */
export function commandArguments(commands: readonly Command[]): string[] {
  return commands
    .flatMap((command) => [';', ...unaliased(command).map((a) => a.replace(/;$/, '\\;'))])
    .slice(1);
}

/** `source-file` takes a pattern. */
export const asPattern = (path: string) => path.replace(/[*?[\]\\]/g, '\\$&');

export const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  s: ' ',
  t: '\t',
  v: '\v',
};

/** A value as `show-options` prints it. */
export function unquote(shown: string): string {
  const inner = /^(["']).*\1$/s.test(shown) ? shown.slice(1, -1) : shown;
  return inner.replace(/((?:\\[0-7]{3})+)|\\(.)/gs, (_, bytes?: string, letter: string = '') =>
    bytes
      ? Buffer.from(
          bytes
            .split('\\')
            .slice(1)
            .map((digits) => Number.parseInt(digits, 8)),
        ).toString()
      : (ESCAPES[letter] ?? letter),
  );
}
