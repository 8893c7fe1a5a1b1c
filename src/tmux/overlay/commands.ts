import { SERVER_VARIABLES, isInternal } from '../link/variables';
import { commandLine, type Command } from '../link/quote';
import { isGlobal, type Option, scopedName, withoutIndex } from '../demand/options';

const set = ({ name, scope, value }: Option): Command => [
  'set-option',
  '-q',
  ...scope,
  name,
  value,
];
const unset = ({ name, scope }: Option): Command => ['set-option', '-qu', ...scope, name];

/**
 * Gives one of the user's options a new value, or unsets it, unless it has changed since it was
 * read: a theme that is loading appends to its formats piece by piece.
 */
function replacing(option: Option, next: Option | undefined, all: readonly Option[]): Command[] {
  const { name, scope } = option;
  // A format can read only the innermost scope, so an option that is also set further in cannot be compared.
  // An array hides the whole of an outer one.
  const isShadowed = all.some(
    (other) =>
      other.scope.join() !== scope.join() &&
      withoutIndex(other.name) === withoutIndex(name) &&
      (isGlobal(option) || other.scope[0] === '-p'),
  );
  if (isShadowed) return [next ? set(next) : unset(option)];
  const { seen, wanted } = SERVER_VARIABLES;
  const target = isGlobal(option) ? [] : scope.slice(-2);
  // `if-shell` leaks the command that it parses, so the value is not in it.
  const change = next ? ['set-option', '-qF', ...scope, name, `#{${wanted}}`] : unset(option);
  return [
    ['set-environment', '-gh', seen, option.value],
    ['set-environment', '-gh', wanted, next?.value ?? ''],
    ['if-shell', '-F', ...target, `#{==:#{${name}},#{${seen}}}`, commandLine([change])],
    ...[seen, wanted].map((variable) => ['set-environment', '-gu', variable]),
  ];
}

/** The commands that turn the present options into the wanted ones. */
export function commandsFor(present: readonly Option[], wanted: readonly Option[]): Command[] {
  const before = new Set(present.map(scopedName));
  const after = new Map(wanted.map((option) => [scopedName(option), option]));
  const added = wanted.filter((option) => !before.has(scopedName(option)));
  const changed = present.filter((option) => after.get(scopedName(option))?.value !== option.value);
  return [
    ...added.map(set),
    ...changed.flatMap((option) => {
      const next = after.get(scopedName(option));
      // Nobody else edits statusd's own options.
      if (isInternal(option.name)) return [next ? set(next) : unset(option)];
      return replacing(option, next, present);
    }),
  ];
}
