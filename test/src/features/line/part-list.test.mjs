import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitParts } from '../../../../src/features/line/part-list';

test.for([
  [' git,ci  time\n', ['git', 'ci', 'time']],
  [
    '#{?a,b c,#{d}} #(echo (a) b) #[fg=red, bold]x',
    ['#{?a,b c,#{d}}', '#(echo (a) b)', '#[fg=red, bold]x'],
  ],
  [`git "%a %H" '#H, here' it's`, ['git', '%a %H', '#H, here', "it's"]],
  ['#{open git', ['#{open git']],
  ['', []],
])('%j', ([text, parts]) => expect(splitParts(text)).toEqual(parts));

test('any list of names and formats is split as it was joined', () => {
  const name = fc.stringMatching(/^[a-z_.]{1,8}$/);
  const { format } = fc.letrec((tie) => ({
    format: fc
      .array(fc.oneof({ maxDepth: 3 }, fc.stringMatching(/^[a-z ,?'"]*$/), tie('format')), {
        maxLength: 3,
      })
      .map((inside) => `#{${inside.join('')}}`),
  }));
  fc.assert(
    fc.property(
      fc.array(fc.oneof(name, format)),
      fc.constantFrom(' ', ', ', '\t'),
      (parts, between) => {
        expect(splitParts(parts.join(between))).toEqual(parts);
      },
    ),
  );
});
