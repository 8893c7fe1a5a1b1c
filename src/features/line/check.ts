import type { Catalog } from '../../../streams/runtime/catalog';
import { nearest, nearestInSpelling } from '../../../streams/text/nearest';
import { palettesOf, themeNames, type UsersColors } from './palette';
import { isFormat } from './part-list';
import { OWN_PART_NAMES, partName } from './part-spec';

export function themeProblem(theme: string | undefined, users: UsersColors): string | undefined {
  if (!theme || theme === 'none' || palettesOf(theme, users).length > 0) return undefined;
  const names = themeNames(users);
  const guess = nearest(theme, names) ?? names.find((name) => name.includes(theme.toLowerCase()));
  const cure = guess ? `did you mean ${guess}?` : '`statusd themes` shows them all';
  return `unknown theme ${JSON.stringify(theme.slice(0, 80))}; ${cure}`;
}

/** A name that is unknown now may be stored later, so only a near miss is a mistake. */
export function partProblems(
  words: readonly string[],
  catalog: Catalog,
  own: readonly string[],
): string[] {
  const known = [...OWN_PART_NAMES, ...[...own, ...catalog.keys()].map(partName)];
  return words.flatMap((word) => {
    const name = partName(word);
    if (isFormat(word) || known.includes(name) || catalog.parseOption(name)) return [];
    const guess =
      nearestInSpelling(name.toLowerCase(), known, name.length > 5 ? 2 : 1) ??
      known.find((one) => one.startsWith(name));
    return guess ? `unknown part ${word}; did you mean ${guess}?` : [];
  });
}
