import fc from 'fast-check';
import { expect, test } from 'vitest';
import { notification } from '../../../../src/features/notices/terminal';

test.for([
  ['xterm-kitty ', '\x1b]99;;tmux: a;b\x1b\\'],
  ['foot ', '\x1b]777;notify;tmux;a,b\x1b\\'],
  ['xterm-256color iTerm2 3.5', '\x1b]9;tmux: a;b\x1b\\'],
  ['tmux-256color tmux 3.4', '\x1bPtmux;\x1b\x1b]9;tmux: a;b\x1b\x1b\\\x1b\\'],
])('for %s', ([name, expected]) => {
  expect(notification('auto', { name, isUtf8: true }, 'a;b')).toBe(expected);
});

test('no text ends the sequence', () => {
  const unit = fc.constantFrom(...'a;\\✓\x07\x18\x1a\x1b\x9c\n');
  const protocols = fc.constantFrom('osc9', 'osc99', 'osc777');
  fc.assert(
    fc.property(fc.string({ unit }), protocols, fc.boolean(), (text, protocol, isUtf8) => {
      const sent = notification(protocol, { name: 'xterm', isUtf8 }, text);
      const seen = Buffer.from(sent).toString(isUtf8 ? 'utf8' : 'latin1');
      expect(seen).toMatch(/^\x1b\][^\x00-\x1f\x7f-\x9f]*\x1b\\$/);
    }),
  );
});
