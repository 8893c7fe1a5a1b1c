/** A part of a status line is clickable inside `#[range=user|statusd-NAME]`. */
export const CLICKABLE = 'range=user|statusd-';

/** The range of each part of a themed line that has one. */
export const RANGES: ReadonlyMap<string, string> = new Map([
  ['ci', 'ci'],
  ['pr', 'pr'],
  ['marks', 'inbox'],
]);

/** A click on this range goes to the pane. */
export const paneRange = (pane: string) => `g${pane.slice(1)}`;
export const paneInRange = (range: string) =>
  /^g\d+$/.test(range) ? `%${range.slice(1)}` : undefined;

/**
 * Up to tmux 3.7, a range also takes the cell after its end. So this one must not directly follow
 * another, unless it begins with a cell of padding.
 */
export const clickable = (name: string, format: string) =>
  `#[${CLICKABLE}${name}]${format}#[norange]`;
