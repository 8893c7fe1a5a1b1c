/*
 * Finds out what a pipeline such as `uptime | cut -d: -f5` does, without interpreting it. The
 * pipeline is run on copies of its input that have other digits. If each number that it prints is
 * the same formula of the input's numbers every time, and the text between them never changes,
 * that is a template which gives the output for any input of this layout.
 */

const NUMBER = /(\d+(?:\.\d+)?)/;
const SCALES = [1, 1e-3, 2 ** -10, 1e-6, 2 ** -20, 2 ** -30, 1 / 60, 1 / 3600, 1 / 86_400];

/** Gives the output for an input. */
export type Template = (input: string) => string;
export interface Example {
  input: string;
  output: string;
}

/** Takes the input's numbers, as they are written. */
type Formula = (numbers: readonly string[]) => string;

const numbersIn = (text: string) => text.split(NUMBER).filter((_, i) => i % 2 === 1);

/** Two inputs have the same layout if they differ only in their digits. */
export const layoutOf = (input: string) => input.replace(/\d/g, '0');
/** The same, also ignoring the length of numbers and the padding before them. */
export const looseLayoutOf = (input: string) => input.replace(/ +/g, ' ').replace(/\d+/g, '0');

/** Inputs of the same layout: some with arbitrary digits, one with large numbers and one with small ones. */
export function variantsOf(input: string): string[] {
  let seed = 7;
  const digit = (least: number, count: number) =>
    `${least + ((seed = (seed * 48_271) % 2_147_483_647) % count)}`;
  const arbitrary = () => input.replace(/\d/g, () => digit(1, 9));
  const small = input.replace(
    /\d+(\.\d+)?/g,
    (number) => number.replace(/\d/g, '0').slice(0, -1) + digit(1, 4),
  );
  return [arbitrary(), arbitrary(), arbitrary(), input.replace(/\d/g, () => digit(8, 2)), small];
}

/** Inputs whose numbers are one digit longer, and shorter, still aligned where they were padded. */
export function resizedVariantsOf(input: string): string[] {
  const [varied = ''] = variantsOf(input);
  return [
    varied.replace(/(?<![\d.])\d/g, '7$&').replace(/ {2}(?=\d)/g, ' '),
    varied.replace(/(?<![\d.])\d(?=\d)/g, (_, at: number) => (varied[at - 1] === ' ' ? ' ' : '')),
  ];
}

function* values(count: number): Generator<(numbers: readonly string[]) => number> {
  const indexes = Array.from({ length: count }, (_, i) => i);
  for (const a of indexes) {
    for (const scale of SCALES) yield (n) => Number(n[a]) * scale;
    yield (n) => 100 - Number(n[a]);
  }
  for (const a of indexes) {
    for (const b of indexes) {
      yield (n) => (100 * Number(n[a])) / Number(n[b]);
      yield (n) => (100 * (Number(n[a]) - Number(n[b]))) / Number(n[a]);
      yield (n) => Number(n[a]) + Number(n[b]);
      for (const scale of SCALES.slice(0, 6)) yield (n) => (Number(n[a]) - Number(n[b])) * scale;
    }
  }
}

function* formulas(count: number, decimals: number): Generator<Formula> {
  for (let i = 0; i < count; i++) yield (numbers) => numbers[i] ?? '';
  const unit = 10 ** decimals;
  for (const value of values(count)) {
    yield (numbers) => value(numbers).toFixed(decimals);
    yield (numbers) => (Math.trunc(value(numbers) * unit + 1e-9) / unit).toFixed(decimals);
    // As awk prints a number.
    yield (numbers) => String(Number(value(numbers).toPrecision(6)));
  }
}

/** Whether a number that never changed is part of a label, like the 15 in `load 15:`, and no result that happens to be 0. */
function isWrittenIn(code: string, pieces: readonly string[], at: number): boolean {
  const [before, after] = [pieces[at - 1]?.slice(-1) ?? '', pieces[at + 1]?.charAt(0) ?? ''];
  const [start = '', ...rest] = code.split(before + (pieces[at] ?? '') + after);
  return (before + after).trim() !== '' && rest.length > 0 && !/[\d.%]$/.test(start);
}

/** Undefined if the examples do not follow one template. `code` is the pipeline, which may have numbers of its own. */
export function learnTemplate(examples: readonly Example[], code: string): Template | undefined {
  const inputs = examples.map(({ input }) => numbersIn(input));
  // A sign belongs to its number: a difference of arbitrary digits may be negative.
  const outputs = examples.map(({ output }) => output.split(/((?:(?<![\w-])-)?\d+(?:\.\d+)?)/));
  const [first = []] = outputs;
  if (outputs.some(({ length }) => length !== first.length)) return undefined;
  const pieces: Formula[] = [];
  for (const [at, piece] of first.entries()) {
    const isFixed = outputs.every((output) => output[at] === piece);
    if (isFixed && (at % 2 === 0 || isWrittenIn(code, first, at))) {
      pieces.push(() => piece);
      continue;
    }
    if (isFixed || at % 2 === 0) return undefined;
    for (const formula of formulas(inputs[0]?.length ?? 0, piece.split('.')[1]?.length ?? 0)) {
      if (!inputs.every((numbers, i) => formula(numbers) === outputs[i]?.[at])) continue;
      pieces.push(formula);
      break;
    }
    if (pieces.length === at) return undefined;
  }
  return (input) => {
    const numbers = numbersIn(input);
    return pieces.map((piece) => piece(numbers)).join('');
  };
}
