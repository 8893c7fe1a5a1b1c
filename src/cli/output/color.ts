import { isatty } from 'node:tty';

export const SGR = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 };

export function wantsColor(): boolean {
  return isatty(1) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export function paint(style: keyof typeof SGR, text: string): string {
  return wantsColor() && text ? `\x1b[${SGR[style]}m${text}\x1b[m` : text;
}
