import { paint } from '../../output/color';

/** The user pressed Escape or Ctrl-C. */
export class Cancelled extends Error {}

export interface Choice<Value> {
  label: string;
  value: Value;
}

interface Question<Value> {
  title: string;
  choices: readonly Choice<Value>[];
  initial?: Value;
  /** Runs whenever another choice is highlighted. It may give lines to show below the list. */
  onHighlight?: (value: Value) => string[];
}

/** The title, a sample line and the help take the other rows. */
const OTHER_ROWS = 7;
const MOST_SHOWN = 10;

export async function choose<Value>({
  title,
  choices,
  initial,
  onHighlight,
}: Question<Value>): Promise<Value> {
  const { isCancel, SelectPrompt } = await import('@clack/core');
  const shown = Math.max(2, Math.min(MOST_SHOWN, (process.stdout.rows || 24) - OTHER_ROWS));
  let highlighted: { index: number; lines: string[] } | undefined;

  function list(cursor: number): string[] {
    const first = Math.max(0, Math.min(cursor - (shown >> 1), choices.length - shown));
    const choice = choices[cursor];
    if (choice && highlighted?.index !== cursor) {
      highlighted = { index: cursor, lines: onHighlight?.(choice.value) ?? [] };
    }
    const rows = choices.map(({ label }, i) =>
      i === cursor ? paint('cyan', `> ${label}`) : `  ${label}`,
    );
    const position = choices.length > shown ? `${cursor + 1} of ${choices.length}. ` : '';
    const help = paint('dim', `${position}Arrow keys move, Enter chooses, Escape cancels.`);
    return [
      paint('bold', title),
      ...rows.slice(first, first + shown),
      ...(highlighted?.lines ?? []),
      help,
    ];
  }

  const prompt = new SelectPrompt({
    options: choices.map((_, value) => ({ value })),
    initialValue: Math.max(
      0,
      choices.findIndex(({ value }) => value === initial),
    ),
    render() {
      if (this.state === 'cancel') return title;
      if (this.state === 'submit') {
        return `${title} ${paint('cyan', choices[this.cursor]?.label ?? '')}`;
      }
      return list(this.cursor).join('\n');
    },
  });
  const index = await prompt.prompt();
  const chosen = isCancel(index) || index === undefined ? undefined : choices[index];
  if (!chosen) throw new Cancelled();
  return chosen.value;
}

export const yesOrNo = (title: string) =>
  choose({
    title,
    choices: [
      { label: 'Yes', value: true },
      { label: 'No', value: false },
    ],
  });
