import { splitLines } from '../../../streams/text/lines';

export interface Notification {
  kind: 'notification';
  /** Without its `%`. */
  name: string;
  text: string;
}

export interface Block {
  kind: 'block';
  failed: boolean;
  /** False for the output of a hook, or of the command line that started the client. */
  isReply: boolean;
  lines: string[];
}

/** Parses control-mode output, given in chunks that may end anywhere. Other lines go to `onOther`. */
export function createParser(
  emit: (message: Notification | Block) => void,
  onOther?: (line: string) => void,
) {
  let open: { guard: string; lines: string[] } | undefined;
  return splitLines((line) => {
    if (open) {
      // Output may itself begin with `%end`, so only the block's own time and number close it.
      const failed = line === `%error ${open.guard}`;
      if (!failed && line !== `%end ${open.guard}`) {
        open.lines.push(line);
        return;
      }
      const { guard, lines } = open;
      open = undefined;
      emit({ kind: 'block', failed, isReply: !guard.endsWith(' 0'), lines });
      return;
    }
    const [, name, text = ''] = /^%([a-z-]+)(?: (.*))?$/s.exec(line) ?? [];
    if (name === 'begin' && /^\d+ \d+ \d+$/.test(text)) open = { guard: text, lines: [] };
    else if (name) emit({ kind: 'notification', name, text });
    else onOther?.(line);
  });
}
