import { SERVER_VARIABLES } from '../link/variables';
import { commandLine, type Command } from '../link/quote';
import type { Option } from '../demand/options';

/**
 * Gives an option a new value, unless it has changed since it was read: a theme that is loading
 * appends to its formats piece by piece.
 */
function replacing(option: Option, value: string, all: readonly Option[]): Command[] {
  const { name, scope } = option;
  // A format can read only the innermost scope, so an option set at several cannot be compared.
  const isShadowed = all.some((other) => other !== option && other.name === name);
  // Nobody else edits statusd's own options.
  if (isShadowed || name.startsWith('@statusd_')) {
    return [['set-option', '-q', ...scope, name, value]];
  }
  const { seen, wanted } = SERVER_VARIABLES;
  const target = scope.includes('-t') ? scope.slice(-2) : [];
  // `if-shell` leaks the command that it parses, so the value is not in it.
  const set = commandLine([['set-option', '-qF', ...scope, name, `#{${wanted}}`]]);
  return [
    ['set-environment', '-gh', seen, option.value],
    ['set-environment', '-gh', wanted, value],
    ['if-shell', '-F', ...target, `#{==:#{${name}},#{${seen}}}`, set],
    ...[seen, wanted].map((variable) => ['set-environment', '-gu', variable]),
  ];
}

/** The commands that turn the options into `edited`, which lists them in the same order. */
export function rewrites(options: readonly Option[], edited: readonly Option[]): Command[] {
  return options.flatMap((option, i) => {
    const { value } = edited[i] ?? option;
    return value === option.value ? [] : replacing(option, value, options);
  });
}
