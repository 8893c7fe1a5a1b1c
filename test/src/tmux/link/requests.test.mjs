import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConnectionClosed } from '../../../../src/tmux/link/connection';
import { Requests } from '../../../../src/tmux/link/requests';

/** As tmux sources a file: one bad word and nothing runs; one error drops the rest of its line. */
function connected() {
  const batches = [];
  const requests = new Requests({
    version: '3.7c',
    write(lines) {
      batches.push(lines);
      const parsed = lines.map((line) => line.split(' ; '));
      if (parsed.flat().includes('unknown')) requests.receiveError('unknown command', true);
      else parsed.forEach(runLine);
      requests.receive(requests.end);
    },
  });
  function runLine(commands) {
    for (const command of commands) {
      const [name, ...words] = command.split(' ');
      if (name === 'fail') return requests.receiveError(`no ${words[0]}`);
      if (name === 'print') words.forEach((word) => requests.receive(word));
      if (name === 'display-messa') requests.receive(command.split("'")[1]);
    }
  }
  return { requests, batches };
}

const word = fc.stringMatching(/^[a-z]{1,3}$/);
const command = fc.oneof(
  { weight: 6, arbitrary: fc.array(word, { maxLength: 3 }).map((words) => ['print', ...words]) },
  { weight: 3, arbitrary: fc.constant(['set-option']) },
  { weight: 1, arbitrary: fc.constantFrom(['unknown']) },
);

test('each request gets its own replies or its own error, whatever shares its batch', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.array(command, { maxLength: 3 }), fc.option(word, { freq: 2 }))),
      async (drawn) => {
        const { requests } = connected();
        const all = drawn.map(([rest, missing]) => (missing ? [...rest, ['fail', missing]] : rest));
        const outcomes = all.map((commands) =>
          requests.send(commands).catch(({ message }) => message),
        );
        const expected = drawn.map(([commands, missing]) => {
          if (commands.some(([name]) => name === 'unknown')) return 'tmux: unknown command';
          return missing ? `tmux: no ${missing}` : commands.map((one) => one.slice(1));
        });
        expect(await Promise.all(outcomes)).toEqual(expected);
      },
    ),
  ));

test('the requests of one moment share a batch, and one that cannot be written fails alone', async () => {
  const { requests, batches } = connected();
  const outcomes = await Promise.allSettled(
    ['a', '\0', 'b'].map((text) => requests.send([['print', text]])),
  );
  expect(outcomes.map(({ value }) => value)).toEqual([[['a']], undefined, [['b']]]);
  expect(batches.map(({ length }) => length)).toEqual([2]);
});

test('closing fails what is waiting, and all that comes later', async () => {
  const { requests } = connected();
  const waiting = requests.send([['print']]);
  requests.close();
  await expect(waiting).rejects.toThrow(ConnectionClosed);
  await expect(requests.send([['print']])).rejects.toThrow(ConnectionClosed);
});
