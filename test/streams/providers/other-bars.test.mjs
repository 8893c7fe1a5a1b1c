import { palettesOf } from '../../../src/features/line/palette';
import { drawSpans } from '../../../src/features/line/draw-spans';
import { segmentPartReader } from '../../../src/features/line/segment-part';
import { contrast } from '../../../streams/text/colors';
import { Markup } from '../../../streams/text/markup';
import { plainText } from '../../../streams/text/spans';
import { expect, harness, soon, test } from '../../support/harness.mjs';

/** A script that prints this, and then runs `after`. */
async function printing(box, output, printed, { after = '', more = '' } = {}) {
  const command = JSON.stringify(`cat ${box.write('printed', printed)}; ${after}`);
  const config = `[script.s]\noutput = "${output}"\ncommand = ${command}\n${more}`;
  const { follow, draw, runtime } = harness(box, { config });
  const samples = follow('s');
  const sample = await samples.settled();
  const part = (form) =>
    segmentPartReader({ source: runtime.catalog.get('s'), form }, 'plain')(sample);
  const segment = draw('s', sample).source.replace(/#\[(push|pop)-default\]/g, '');
  return {
    sample,
    samples,
    runtime,
    part,
    segment,
    values: JSON.parse(JSON.stringify(sample.values)),
  };
}

const RED = '#[fg=colour231,bg=colour160]';
const YELLOW = '#[fg=colour16,bg=colour220]';

test.for([
  ['waybar', '{"text":"3 <b>new</b> #(a)"}\n', '3 #[bold]new#[default] ##(a)#[default]'],
  ['waybar', '{"text":7,"class":["a","warning"]}', `${YELLOW}7#[default]`],
  ['waybar', '{"text":"<i>hot</i>","class":"critical"}\n{"text":"next"}', `${RED}hot#[default]`],
  ['waybar', '{"text":"ok","class":"no-error"}', 'ok'],
  ['waybar', '{\n  "text": "a\\nb\\x41",\n  "tooltip": "c\rd",\n}\n', 'a bA'],
  ['waybar', 'a &amp; b\r\ntip\r\nwarning\r\n', `${YELLOW}a & b#[default]`],
  ['waybar', '{braces}', '{braces}'],
  ['waybar', '{"text":"","class":"critical"}', ''],
  ['i3blocks', 'full\nshort\n#FF8000\n#000000\n', '#[fg=#ff8000,bg=#000000]full#[default]'],
  [
    'i3blocks',
    'a<span color="red">b</span>\n\n#00FF00',
    '#[fg=#00ff00]a#[default]#[fg=red]b#[default]',
  ],
  ['i3blocks', 'full\n\nnonsense\n', 'full'],
  ['i3blocks', '\nshort\n', ''],
  [
    'i3blocks',
    '{"full_text":"<b>x</b>","markup":"none","urgent":true}',
    `${RED}<b>x</b>#[default]`,
  ],
])('%s: %j', async ([output, printed, segment], { box }) => {
  expect((await printing(box, output, printed)).segment).toBe(segment);
});

test("Waybar's keys are fields, and a format has the class's colour", async ({ box }) => {
  const printed =
    '{"text":"t","alt":"a","tooltip":"<b>x</b>\\ry","class":"warning","percentage":41.6}';
  const { values, part, runtime } = await printing(box, 'waybar', printed, {
    more: 'format = "{percentage}%"',
  });
  expect(values).toEqual({
    text: 't',
    alt: 'a',
    tooltip: 'x y',
    class: 'warning',
    percentage: 42,
    level: 'warn',
  });
  expect([plainText(part('part').spans), part('part').level]).toEqual(['S42%', 'warn']);
  expect(runtime.catalog.parse('s.value').field).toBe('text');
});

test('status 33 is urgent for i3blocks, and its colours give way', async ({ box }) => {
  const { segment, sample } = await printing(box, 'i3blocks', '4%\n\n#FF0000\n', {
    after: 'echo note >&2; exit 33',
  });
  expect([segment, sample.error]).toEqual([`${RED}4%#[default]`, undefined]);
});

test.for([
  ['exit 1', undefined],
  ['echo why >&2; exit 1', 'exited with status 1: why'],
])('a Waybar script that ends with %s is hidden', async ([ending, error], { box }) => {
  const after = `[ ! -e $SANDBOX/broken ] || { ${ending}; }`;
  const { samples, runtime, segment } = await printing(box, 'waybar', 'song', { after });
  box.write('broken', '');
  runtime.refresh(['s']);
  const last = await samples.settled();
  expect([segment, last.values, last.error]).toEqual(['song', {}, error]);
});

test('JSON that is cut off is an error', async ({ box }) => {
  expect((await printing(box, 'waybar', '{"text": "a')).sample.error).toContain('begins as JSON');
});

test('a stream has one reading on each line, and an empty line hides it', async ({ box }) => {
  const after = 'until [ -e $SANDBOX/next ]; do sleep 0.02; done; echo; sleep 60';
  const { samples, values } = await printing(box, 'waybar', '{"text":"a","tooltip":"b\rc"}\n', {
    after,
    more: 'stream = true',
  });
  expect(values).toMatchObject({ text: 'a', tooltip: 'b c' });
  box.write('next', '');
  await soon(() => samples.at(-1).values).toEqual({});
});

test('an i3blocks script gets its name, its interval and what it printed last', async ({ box }) => {
  const after = `printf '{"full_text":"%s","_n":%d,"PATH":"/none","https_proxy":"x"}' "$BLOCK_NAME $interval $_n$https_proxy" $((_n + 1))`;
  const { samples, runtime } = await printing(box, 'i3blocks', '', {
    after,
    more: 'interval = "1h"',
  });
  runtime.refresh(['s']);
  expect((await samples.settled()).values).toMatchObject({ full_text: 's 3600 1', _n: 2 });
});

test("a narrow screen has the short text, with the full text's level", async ({ box }) => {
  const more = 'warn_match = "Discharging"\nshow = "warn"';
  const { part } = await printing(box, 'i3blocks', 'Discharging, 20% left\n20%\n', { more });
  expect(part('short').spans.at(-1)).toEqual({ text: '20%', role: 'warn' });
  expect(plainText(part('part').spans)).toBe('SDischarging, 20% left');
});

test('with no short text, the text is cut', async ({ box }) => {
  const { part } = await printing(box, 'waybar', `<b>${'x'.repeat(30)}</b>`);
  expect(plainText(part('short').spans)).toBe(`S${'x'.repeat(15)}…`);
});

test.for([
  ['catppuccin-latte', 'x\n\n#FFFF00\n', undefined],
  ['nord', 'x\n\n\n#FFFFFF\n', '#ffffff'],
])('in %s, %j can be read', async ([theme, printed, background], { box }) => {
  const [palette] = palettesOf(theme, { themes: {} });
  const { part } = await printing(box, 'i3blocks', printed);
  const drawn = drawSpans({ palette, separator: 'plain' }, { side: 'right' }, part('part'));
  const [, color] = /fg=(#\w+)\]x/.exec(drawn);
  expect(contrast(color, background ?? palette.bar)).toBeGreaterThanOrEqual(4.5);
});

test('a graph of many colours that is cut leaves no notice of the size limit', async ({ box }) => {
  const [palette] = palettesOf('nord', { themes: {} });
  const { part } = await printing(box, 'waybar', '<span color="#00ff00">|</span>'.repeat(500));
  const drawn = drawSpans({ palette, separator: 'plain' }, { side: 'right' }, part('short'));
  expect(Markup.parse(drawn).plain().trim()).toBe(`S ${'|'.repeat(15)}…`);
});
