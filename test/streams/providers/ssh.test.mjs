import fc from 'fast-check';
import { expect, test } from 'vitest';
import { destinationOf } from '../../../streams/providers/ssh/destination';

const nameOf = (words) => {
  const found = destinationOf(words);
  return found && `${found.user ?? ''}@${found.host}`;
};

test.for([
  ['/usr/bin/ssh host', '@host'],
  ['ssh -vvAp2222 -i key -l me host ls -l x', 'me@host'],
  ['ssh -l first second@host', 'first@host'],
  ['ssh host -oUser=late', 'late@host'],
  ['ssh -- a@b@host -l x', 'a@b@host'],
  ['ssh ssh://me@[::1]:22', 'me@::1'],
  ['autossh -M 0 -N me@host', 'me@host'],
  ['perl /usr/bin/mosh --server s -p 60001 -o me@host -- tmux', 'me@host'],
  ['mosh-client -# --ssh=ssh -p 22 me@host | 192.0.2.1 60001', 'me@host'],
  ['mosh-client 192.0.2.1 60001', '@192.0.2.1'],
  ['ssh -V', undefined],
  ['ssh-agent host', undefined],
])('%s', ([line, name]) => expect(nameOf(line.split(' '))).toBe(name));

test('whatever options come before it, the destination is found', () => {
  const value = fc.string({ minLength: 1 });
  const option = fc.oneof(
    fc.stringMatching(/^-[46AaCfGgKkNnqsTtvXxYy]{1,3}$/).map((flags) => [flags]),
    fc
      .tuple(fc.constantFrom(...'BbcDEeFIiJLmOpQRSWw'), value, fc.boolean())
      .map(([letter, text, joined]) => (joined ? [`-t${letter}${text}`] : [`-${letter}`, text])),
  );
  fc.assert(
    fc.property(
      fc.array(option),
      (options) => nameOf(['ssh', ...options.flat(), 'me@host']) === 'me@host',
    ),
  );
});
