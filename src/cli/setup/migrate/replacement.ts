/** Parts of the config, by their first key. */
export type Sections = Record<string, Record<string, unknown>>;

export interface Replacement {
  /** What takes the job's place in tmux. */
  format: string;
  sections?: Sections;
  /** What a person would not expect. */
  note?: string;
}

/** A replacement that has yet to prove itself. */
export interface Candidate extends Replacement {
  /** How far each of its figures may be from the job's. With none, the texts must be equal. */
  slack?: number;
}

const FIGURE = /\d+(?:\.\d+)?/g;

export const figuresIn = (text: string) => text.match(FIGURE) ?? [];
export const betweenFigures = (text: string) => text.split(FIGURE);
export const decimalsOf = (figure: string) => figure.split('.')[1]?.length ?? 0;

/** Equal; or, for figures that move, of the same shape and near enough. Nothing proves nothing. */
export function agrees(printed: string, drawn: string, slack?: number): boolean {
  if (!printed.trim() || slack === undefined) return printed === drawn && printed.trim() !== '';
  const shapeOf = (text: string) =>
    text
      .replace(FIGURE, (figure) => `0.${decimalsOf(figure)}`)
      .replace(/(?<! ) +(?=0\.)/g, ' ')
      .trimStart();
  const theirs = figuresIn(printed).map(Number);
  return (
    shapeOf(printed) === shapeOf(drawn) &&
    figuresIn(drawn).every((figure, i) => Math.abs(Number(figure) - (theirs[i] ?? NaN)) <= slack)
  );
}

/** Text as it is written in a format, even inside a condition. */
export const literal = (text: string) => text.replace(/[#,}]/g, '#$&').replaceAll('%', '%%');
