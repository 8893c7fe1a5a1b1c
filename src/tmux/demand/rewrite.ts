import { SERVER_VARIABLES } from '../link/variables';
import { commandLine, type Command } from '../link/quote';
import type { Option } from './options';

/**
 * Gives an option a new value, unless it has changed since it was read: a theme that is loading
 * appends to its formats piece by piece.
 */
function replacing(option: Option, value: string, all: readonly Option[]): Command[] {
  const { name, scope } = option;
  const set = ['set-option', '-q', ...scope, name, value];
  // A format can read only the innermost scope, so an option set at several cannot be compared.
  if (all.some((other) => other !== option && other.name === name)) return [set];
  const target = scope.includes('-t') ? scope.slice(-2) : [];
  return [
    ['set-environment', '-gh', SERVER_VARIABLES.seen, option.value],
    [
      'if-shell',
      '-F',
      ...target,
      `#{==:#{${name}},#{${SERVER_VARIABLES.seen}}}`,
      commandLine([set]),
    ],
    ['set-environment', '-gu', SERVER_VARIABLES.seen],
  ];
}

/** The commands that turn the options into `edited`, which lists them in the same order. */
export function rewrites(options: readonly Option[], edited: readonly Option[]): Command[] {
  return options.flatMap((option, i) => {
    const { value } = edited[i] ?? option;
    return value === option.value ? [] : replacing(option, value, options);
  });
}
