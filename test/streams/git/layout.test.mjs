import fc from 'fast-check';
import { parseEntries } from '../../../streams/git/layout';
import { expect, test } from '../../support/harness.mjs';

test('a value that git wrote is read back', ({ box }) => {
  const unit = fc.constantFrom(...'ab é#;"\\=[]\t\n');
  fc.assert(
    fc.property(fc.string({ unit }), (value) => {
      box.git('.', 'config', '--file', 'config', 'core.worktree', value);
      expect(parseEntries(box.read('config')).get('core.worktree')).toBe(value);
    }),
    { numRuns: 60 },
  );
});

test('a config that a person wrote reads as git reads it', ({ box }) => {
  const config = [
    '# bare = true',
    '[Core] Bare',
    '  workTree =  ../a "b"  c ; a comment\r',
    '[alias]',
    'worktree = other',
  ].join('\n');
  const file = box.write('config', config);
  expect(Object.fromEntries(parseEntries(config))).toEqual({
    'core.bare': box.git('.', 'config', '--file', file, '--bool', 'core.bare'),
    'core.worktree': box.git('.', 'config', '--file', file, 'core.worktree'),
    'alias.worktree': 'other',
  });
});
