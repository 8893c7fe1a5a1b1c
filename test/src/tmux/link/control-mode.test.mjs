import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createParser } from '../../../../src/tmux/link/control-mode';
import { quote } from '../../../../src/tmux/link/quote';

const line = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.constantFrom('', '%end 0 0 1', '%error 0 0 1', '%begin 0 0 1', '%exit', 'é😀\r'),
);
const block = fc
  .tuple(fc.integer({ min: 1 }), fc.boolean(), fc.boolean(), fc.array(line, { maxLength: 4 }))
  .map(([number, failed, isReply, lines]) => {
    const guard = `1700000000 ${number} ${Number(isReply)}`;
    return {
      wire: [`%begin ${guard}`, ...lines, `%${failed ? 'error' : 'end'} ${guard}`],
      message: { kind: 'block', failed, isReply, lines },
    };
  });
const notification = fc
  .tuple(fc.constantFrom('window-add', 'subscription-changed'), line)
  .map(([name, text]) => ({
    wire: [`%${name} ${text}`],
    message: { kind: 'notification', name, text },
  }));
const junk = line.filter((text) => !text.startsWith('%')).map((text) => ({ wire: [text] }));

test('any output, with junk lines and cut anywhere, gives the same messages', () =>
  fc.assert(
    fc.property(
      fc.array(fc.oneof(block, notification, junk)),
      fc.infiniteStream(fc.integer({ min: 1, max: 40 })),
      (items, sizes) => {
        const messages = [];
        const parse = createParser((message) => messages.push(message));
        let bytes = Buffer.from(
          items.flatMap(({ wire }) => wire.map((text) => `${text}\n`)).join(''),
        );
        for (const size of sizes) {
          if (bytes.length === 0) break;
          parse(bytes.subarray(0, size));
          bytes = bytes.subarray(size);
        }
        expect(messages).toEqual(items.flatMap(({ message }) => message ?? []));
      },
    ),
    { numRuns: 300 },
  ));

test('a quoted argument is never empty and never holds a line end; NUL is refused', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary-ascii' }),
      (text) => text.includes('\0') || /^[^\n\r]+$/.test(quote(text)),
    ),
  );
  expect(() => quote('a\0')).toThrow('NUL');
});
