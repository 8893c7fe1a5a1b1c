/** A part of a status line is clickable inside `#[range=user|statusd-NAME]`. */
export const CLICKABLE = 'range=user|statusd-';

export const CLICKABLE_PARTS: readonly string[] = ['ci', 'pr', 'marks'];

/**
 * Up to tmux 3.7, a range also takes the cell after its end. So this one must not directly follow
 * another, unless it begins with a cell of padding.
 */
export const clickable = (name: string, format: string) =>
  `#[${CLICKABLE}${name}]${format}#[norange]`;
