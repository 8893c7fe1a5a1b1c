import { HandBack } from '../job';

/** Text that is known only when the job runs, such as a program's output. */
export const SOME_TEXT = Symbol('some text');
/** The same without quotes, so that it may become any number of arguments. */
export const SOME_WORDS = Symbol('some words');

export type Value = string | typeof SOME_TEXT;
export type Argument = Value | typeof SOME_WORDS;

export const isKnown = (value: Argument | undefined): value is string => typeof value === 'string';

export const concatenated = (values: readonly Value[]): Value =>
  values.every(isKnown) ? values.join('') : SOME_TEXT;

export const shown = (args: readonly Argument[]) =>
  args.map((one) => (isKnown(one) ? one : '…')).join(' ');

/** Ends the reading: the job stays with tmux. */
export function refuse(reason: string): never {
  throw new HandBack(reason);
}
