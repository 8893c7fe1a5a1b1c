import { expect, test } from 'vitest';
import { mayTakeFirstPlace } from '../../../../src/tmux/link/first-place';

test.for([
  ['3.3a', [true, true, false]],
  ['3.4', [true, false, false]],
  ['3.6a', [true, false, false]],
  ['next-3.7', [true, false, false]],
  ['3.7c', [true, true, false]],
])(
  'on tmux %s, a silent connection is used only where it is needed and safe',
  ([version, uses]) => {
    const [none, detached, attached] = ['', '00', '01'];
    expect([none, detached, attached].map((one) => mayTakeFirstPlace(version, one))).toEqual(uses);
  },
);
