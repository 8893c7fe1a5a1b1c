import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromAnsi, stripAnsi } from '../../../streams/text/ansi';
import { Markup } from '../../../streams/text/markup';
import { printable } from '../../../streams/text/printable';

const hostile = fc
  .array(
    fc.constantFrom(
      ...'#[]{}()%a é😀\n\x1b\x9b',
      '#[fg=red]',
      '#[fg=#ff0000]',
      '#[fg=#{x}]',
      '#(job)',
      '\x1b[31m',
    ),
    { maxLength: 20 },
  )
  .map((all) => all.join(''));
/** What is left when escapes and harmless styles are taken out must hold no `#`. */
const unescaped = ({ source }) => source.replace(/##|#\[(?:[\w =,-]|#(?=[0-9a-f]{6}))*\]/g, '');

test('text is drawn as it is, less its control characters', () =>
  fc.assert(
    fc.property(hostile, (text) => {
      for (const markup of [
        Markup.text(text),
        Markup.text(text).expandable({ doublesPercent: false }),
        Markup.text(text).styled('bold').restoring().dimmed(),
      ]) {
        expect(markup.plain()).toBe(printable(text));
        expect(unescaped(markup)).not.toMatch(/[#\x00-\x1f\x7f-\x9f]/);
      }
    }),
  ));

test("a user's markup keeps styles, and can hold no format or job", () => {
  expect(Markup.parse('#[fg=#ff0000,bold]a##b #(x) #[fg=#{y}]').source).toBe(
    '#[fg=#ff0000,bold]a##b ##(x) ##[fg=##{y}]',
  );
  fc.assert(fc.property(hostile, (text) => !unescaped(Markup.parse(text)).includes('#')));
});

test('a cut is within the limit, and never inside a character, a style or an escape', () =>
  fc.assert(
    fc.property(hostile, fc.nat(40), (text, offset) => {
      const whole = Markup.parse('x'.repeat(4050 + offset) + `${text}#[bold]😀##`.repeat(9));
      const cut = whole.limited();
      expect(Buffer.byteLength(cut.source)).toBeLessThanOrEqual(4096);
      expect([cut.source.isWellFormed(), unescaped(cut).includes('#')]).toEqual([true, false]);
      expect(whole.plain().startsWith(cut.plain().replace(/…\[cut at 4 KiB\]$/, ''))).toBe(true);
    }),
  ));

test.for([
  ['\x1b[1;32mok\x1b[m', '#[bold]#[fg=green]ok#[default]'],
  ['\x1b[38;5;208;48;2;1;2;255mx', '#[fg=colour208]#[bg=#0102ff]x'],
  ['\x1b[38:2::255:0:0;104mx', '#[fg=#ff0000]#[bg=brightblue]x'],
  ['\x1b]8;;http://x\x1b\\link\x1b]8;;\x07\x1b[2K\x1b(B#', 'link##'],
  ['cut \x1b[3', 'cut '],
])('ANSI %j', ([text, markup]) => expect(fromAnsi(text, Markup.text).source).toBe(markup));

test('converting ANSI draws what stripping it leaves', () =>
  fc.assert(
    fc.property(
      hostile,
      (text) => fromAnsi(text, Markup.text).plain() === printable(stripAnsi(text)),
    ),
  ));

test("a doubled % comes back through a strftime that drops any other, as Apple's does", () =>
  fc.assert(
    fc.property(hostile, fc.boolean(), (text, isWhole) => {
      const markup = Markup.text(text).expandable({ doublesPercent: true, isWhole });
      const after = isWhole ? '' : '#[default]';
      const expanded = (markup.source + after).replace(/%(.)/gsu, '$1');
      expect(Markup.parse(expanded).plain()).toBe(printable(text));
    }),
  ));
