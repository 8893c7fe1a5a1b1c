import { quote } from '../../tmux/link/quote';

const BEGIN = '# >>> statusd >>>';
const END = '# <<< statusd <<<';
/** The last line records what else was done to the file, so that undoing needs no other state. */
const NOTES = { created: ' (made this file)', newline: ' (ended the line above the block)' };
const BLOCK = new RegExp(`^${BEGIN}.*\\n([^]*?)^${END}(.*)(?:\\n|$)`, 'm');
/** oh-my-tmux runs its local file through sh, and all below this marker is shell code. */
const OH_MY_TMUX_END = /^(?:# # .*do not remove the following line.*\n)?# '?EOF'?$/m;

/** Older oh-my-tmux files have sh expand what is above that marker too, comments included. */
export function startLine(command: string): string {
  const argument = quote(command.replaceAll('#', '##'))
    .replaceAll('`', `'"\\140"'`)
    .replace(/\$(?=[({])/g, `'"\\044"'`);
  return `run-shell -b ${argument}\n`;
}

export function makeBlock(body: string, note = '', undoing = 'statusd setup --undo'): string {
  return `${BEGIN} "${undoing}" removes this block\n${body}${END}${note}\n`;
}

export function blockIn(text: string): string | undefined {
  const body = BLOCK.exec(text)?.[1];
  if (body === undefined && text.includes(BEGIN)) {
    throw new Error(
      `the line "${END}" is missing after "${BEGIN}"; restore it, or remove the block`,
    );
  }
  return body;
}

/** `text` is undefined for a file that does not exist. An earlier block is replaced where it is. */
export function withBlock(text: string | undefined, body: string, undoing?: string): string {
  const block = (note?: string) => makeBlock(body, note, undoing);
  if (text === undefined) return block(NOTES.created);
  if (blockIn(text) !== undefined) {
    return text.replace(BLOCK, (_all, _body, note: string) => block(note));
  }
  if (text.includes('tmux_conf_') && OH_MY_TMUX_END.test(text)) {
    return text.replace(OH_MY_TMUX_END, (end) => block() + end);
  }
  return text === '' || text.endsWith('\n') ? text + block() : `${text}\n${block(NOTES.newline)}`;
}

/** The file as it was before, with `kept` in the block's place. Undefined if it did not exist and is now empty. */
export function withoutBlock(text: string, kept = ''): string | undefined {
  const match = BLOCK.exec(text);
  if (!match) return text;
  const before = text.slice(0, match.index);
  const after = kept + text.slice(match.index + match[0].length);
  if (match[2] === NOTES.created && before + after === '') return undefined;
  return match[2] === NOTES.newline && after === '' ? before.replace(/\n$/, '') : before + after;
}
