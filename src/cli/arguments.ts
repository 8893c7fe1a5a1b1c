import type { GlobalFlags } from './client/address';
import { FORMATS } from './output/formats';

/** Takes `-L name`, `-S path` and `--socket path` off the front. */
export function splitGlobalFlags(args: readonly string[]): { flags: GlobalFlags; rest: string[] } {
  const flags: GlobalFlags = {};
  const rest = [...args];
  for (let match; (match = /^(?:-([LS])|--(socket)(?:=|$))(.*)$/s.exec(rest[0] ?? ''));) {
    const [, short, long, attached] = match;
    if (!attached && rest.length < 2) break;
    rest.shift();
    flags[(short ?? long) as keyof GlobalFlags] = attached || rest.shift();
  }
  return { flags, rest };
}

/** Spells out what commander cannot parse: `g.j`, and a `--color` with no value. */
export function expandShorthand(args: readonly string[]): string[] {
  const { rest } = splitGlobalFlags(args);
  const [command = '', ...words] = rest;
  const [, name, suffix = ''] = /^([a-z]+)\.(\w)$/.exec(command) ?? [];
  const format = new Map(Object.entries(FORMATS)).get(suffix);
  // Otherwise commander would take the next word as its value.
  const isBarePane = (word: string, i: number) =>
    /^(put|p|store)$/.test(command) && word === '--pane' && !/^%?\d+$/.test(words[i + 1] ?? '');
  const hasNoValue = (i: number) =>
    command === 'ci' && !/^(always|never|auto)$/.test(words[i + 1] ?? '');
  return [
    ...args.slice(0, args.length - rest.length),
    ...(name && format ? [name, '--format', format] : rest.slice(0, 1)),
    ...words.flatMap((word, i) =>
      isBarePane(word, i) ? [] : word === '--color' && hasNoValue(i) ? '--color=always' : word,
    ),
    ...words.filter(isBarePane),
  ];
}
