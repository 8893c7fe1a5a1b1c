import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Markup } from '../../../streams/text/markup';
import { shorten } from '../../../streams/text/printable';
import { plainText, shortenSpans, span, worstLevel } from '../../../streams/text/spans';

const text = fc
  .array(fc.constantFrom(...'#[]{}%a é漢😀', '#[fg=red]', '#[default]', '##'), { maxLength: 8 })
  .map((all) => all.join(''));

test('markup that is split into spans can be put together again', () =>
  fc.assert(
    fc.property(text, (typed) => {
      const markup = Markup.parse(typed);
      const pieces = markup
        .spans()
        .map(
          ({ text, style }) =>
            (style === undefined ? '' : `#[${style}]`) + Markup.text(text).source,
        );
      expect(pieces.join('')).toBe(markup.source);
    }),
  ));

test('spans are cut as their text would be, and keep their level', () =>
  fc.assert(
    fc.property(fc.array(text), fc.integer({ min: 2, max: 20 }), (texts, cells) => {
      const spans = [...texts.map((one) => span(one)), span('!', 'warn')];
      const short = shortenSpans(spans, cells);
      expect([plainText(short), worstLevel(short)]).toEqual([
        shorten(plainText(spans), cells),
        'warn',
      ]);
    }),
  ));
