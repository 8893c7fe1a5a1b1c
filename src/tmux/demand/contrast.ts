import { channelsOf } from '../../../streams/text/colors';
import { globalValue, type Option } from './options';

const NAMED = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const DARK_NAMES = /^(black|red|blue|magenta|brightblack|dark(grey|gray|blue)|navy)$/;
/** Of 255. Yellow text has a contrast of 3 or more on a background up to this brightness. */
const DARK_UP_TO = 90;

/** The terminal's default background, or one that a format computes, counts as light. */
function isDark(color: string): boolean {
  const [red = 255, green = 255, blue = 255] = channelsOf(color) ?? [];
  return DARK_NAMES.test(color) || 0.2 * red + 0.7 * green + 0.1 * blue <= DARK_UP_TO;
}

export function statusBackground(options: readonly Option[]): string {
  const plain = globalValue(options, 'status-bg');
  const backgrounds = globalValue(options, 'status-style')?.match(/(?<=\bbg=)#?\w+/g);
  const given = plain && plain !== 'default' ? plain : (backgrounds?.at(-1) ?? 'default');
  return given
    .toLowerCase()
    .replace(/^theme/, '')
    .replace(/^colou?r([0-7])$/, (_, index: string) => NAMED[Number(index)] ?? '');
}

/** Which of red, green and yellow text cannot be read on the status line's background. */
export function illegibleColors(options: readonly Option[]): string[] {
  const color = statusBackground(options);
  return [...['red', 'green'].filter((one) => one === color), ...(isDark(color) ? [] : ['yellow'])];
}
