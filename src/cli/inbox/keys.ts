export type Action = 'up' | 'down' | 'first' | 'last' | 'open' | 'pane' | 'clear' | 'quit';
/** A click has the line that it was on, from 0. */
export type Input = Action | { line: number };

const BINDINGS: Record<Action, string[]> = {
  up: ['k', '\x10', '\x1b[A', '\x1bOA'],
  down: ['j', '\x0e', '\t', '\x1b[B', '\x1bOB'],
  first: ['g', '\x1b[H', '\x1b[1~'],
  last: ['G', '\x1b[F', '\x1b[4~'],
  open: ['\r', '\n'],
  pane: ['p'],
  clear: ['x'],
  quit: ['q', '\x1b', '\x03', '\x04'],
};
const KEY = /\x1b\[[\d;<]*[@-~]|\x1bO.|\x1b[ -~]|[^]/g;
const MOUSE = /^\x1b\[<(\d+);\d+;(\d+)([Mm])$/;
const WHEEL: Record<string, Action> = { 64: 'up', 65: 'down' };

/** What a terminal's input asks for. Other keys are ignored. */
export function inputsIn(text: string): Input[] {
  return (text.match(KEY) ?? []).flatMap((key): Input | [] => {
    const [, button = '', row, end] = MOUSE.exec(key) ?? [];
    // On the release, which would otherwise reach whatever is under the popup.
    if (button === '0' && end === 'm') return { line: Number(row) - 1 };
    const bound = Object.entries(BINDINGS).find(([, keys]) => keys.includes(key))?.[0];
    return WHEEL[button] ?? (bound as Action | undefined) ?? [];
  });
}
