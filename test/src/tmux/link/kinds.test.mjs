import { expect, test } from 'vitest';
import { chooseLink, crashWarning } from '../../../../src/tmux/link/kinds';

test.for([
  ['auto', 'auto', '3.2a', 'plain', false],
  ['auto', 'auto', '3.7c', 'plain', false],
  ['auto', 'auto', 'next-3.8', 'control', false],
  ['auto', 'auto', '3.10', 'control', false],
  ['auto', 'auto', '4.0', 'control', false],
  ['auto', 'auto', 'master', 'plain', false],
  ['plain', 'auto', '3.8', 'plain', false],
  ['control', 'auto', '3.7c', 'control', true],
  ['plain', 'guest', '3.7c', 'seat', true],
  ['auto', 'own', '3.8', 'seat', false],
])(
  'link %s and seat %s on tmux %s give %s; a warning: %s',
  ([link, seat, version, kind, warns]) => {
    expect(chooseLink({ link, seat }, version)).toBe(kind);
    expect(crashWarning(kind, version) !== undefined).toBe(warns);
  },
);
