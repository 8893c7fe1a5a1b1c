import type { Option } from '../demand/options';
import type { EditRecord } from './records';

/*
 * Plugins read and edit `status-left` and `status-right`, and expect to find their jobs there. So a
 * job is replaced in a copy, and the formats that name the option draw that copy instead. If the
 * option has changed since it was copied, they draw the option itself until the next poll.
 */

const SIDES = ['status-left', 'status-right'];
const SIDE_IN_FORMAT = /(?<=[{:])status-(?:left|right)(?=\})/g;

const seenName = (side: string) => `@statusd_seen_${side}`;
const copyName = (side: string) => `@statusd_copy_${side}`;

/** Goes in place of the side's name in a format, after any modifiers. */
export const sideAsDrawn = (side: string) =>
  `?#{==:#{${side}},#{${seenName(side)}}},#{${copyName(side)}},#{${side}}`;

/** Has tmux draw the sides of `drawn` while they keep the values of `kept`, which is in the same order. */
export function withSidesKept(
  drawn: readonly Option[],
  kept: readonly Option[],
  isDrawn: (option: Option) => boolean,
): { options: readonly Option[]; records: EditRecord[] } {
  const isSide = ({ name }: Option) => SIDES.includes(name);
  if (drawn.every((option, i) => !isSide(option) || option.value === kept[i]?.value)) {
    return { options: drawn, records: [] };
  }
  const options = drawn.flatMap((option, i) => {
    const { name, scope } = option;
    const value = isDrawn(option)
      ? option.value.replace(SIDE_IN_FORMAT, sideAsDrawn)
      : option.value;
    const seen = kept[i];
    if (!isSide(option) || !seen || value === seen.value) return { ...option, value };
    return [seen, { ...seen, name: seenName(name) }, { name: copyName(name), value, scope }];
  });
  return { options, records: SIDES.map((side) => ({ shown: sideAsDrawn(side), original: side })) };
}
