import fs from 'node:fs';
import { needs } from '../../../e2e/support/needs.mjs';
import { runtimeDirectory } from '../../../src/protocol/address';
import { expect, test } from '../../support/harness.mjs';

const choose = (box, usual) => runtimeDirectory({ HOME: box.env.HOME }, box.path(usual));

test('a folder that another user made first is passed over, even after it has gone', ({
  box,
  skip,
}) => {
  needs(skip, 'root');
  fs.chownSync(box.mkdir('taken'), 65_534, 65_534);
  const spare = choose(box, 'taken');
  expect([spare.startsWith(box.env.HOME), fs.statSync(spare).mode & 0o777]).toEqual([true, 0o700]);
  fs.rmdirSync(box.path('taken'));
  expect(choose(box, 'taken')).toBe(spare);
});

test('the usual folder is used where it can be made, as it cannot on Termux', ({ box }) => {
  expect(choose(box, 'usual')).toBe(box.path('usual'));
  expect(choose(box, 'no-tmp/usual')).toContain(box.path('home/.statusd'));
});
