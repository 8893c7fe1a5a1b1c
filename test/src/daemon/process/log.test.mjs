import fs from 'node:fs';
import { createLog } from '../../../../src/daemon/process/log';
import { LogFile } from '../../../../src/daemon/process/log-file';
import { expect, test } from '../../../support/harness.mjs';

test('the log holds 5 MiB, plus one rotated file', ({ box }) => {
  const log = new LogFile(box.path('logs/log'));
  const sizes = () =>
    fs
      .readdirSync(box.path('logs'))
      .map((name) => fs.statSync(box.path('logs', name)).size / 2 ** 20);
  const write = (count) => Array.from({ length: count }, () => log.write('x'.repeat(2 ** 20)));
  write(5);
  expect(sizes()).toEqual([5]);
  write(12);
  expect(sizes()).toEqual([2, 5]);
});

test('following a lower level does not put it in the file', ({ box }) => {
  const { logger, follow, file } = createLog({ ...box.env, STATUSD_LOG: 'warn' }, 'test');
  const seen = [];
  const subscription = follow('debug').subscribe((line) => seen.push(JSON.parse(line).msg));
  for (const level of ['trace', 'debug', 'warn']) logger[level](level);
  subscription.unsubscribe();
  expect([seen, box.lines(file.path).length, logger.level]).toEqual([['debug', 'warn'], 1, 'warn']);
});
