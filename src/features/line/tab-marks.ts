import { signOf } from '../../../streams/providers/mark/mark';
import { STATES, type State } from '../../../streams/runtime/marks';
import type { Sample } from '../../../streams/runtime/provider';
import { Markup } from '../../../streams/text/markup';
import type { TableSource } from '../../tmux/demand/tables';
import type { LineContext } from './published';

const MARK_COLORS: Partial<Record<State, 'green' | 'red' | 'yellow'>> = {
  done: 'green',
  failed: 'red',
  waiting: 'yellow',
};

/** What a window's most urgent mark adds to its tab. */
export interface TabMark {
  /** Markup. */
  sign: string;
  /** Empty unless it needs attention. */
  color: string;
}

/** `formats` show a window's mark in tmux, and `source` gives the same to the code that fits the tabs. */
export function tabMarks({ catalog, pieces }: LineContext) {
  const mark = catalog.get('mark');
  if (mark?.origin !== 'builtin') return { formats: { sign: '', color: '' } };
  const reduce = ({ values }: Sample): TabMark => {
    const state = STATES.find((one) => one === values.window);
    const sign = state ? Markup.text(` ${signOf(state, mark.config)}`).source : '';
    return { sign, color: (state && MARK_COLORS[state]) ?? '' };
  };
  const source: TableSource<TabMark> = { ...pieces.read(mark, ['window']), reduce };
  const publish = (key: keyof TabMark) =>
    pieces.publishOnPanes(`tab-${key}`, source, (sample) => reduce(sample)[key]);
  return { source, formats: { sign: publish('sign'), color: publish('color') } };
}
