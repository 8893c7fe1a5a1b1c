import type { Catalog } from '../../../streams/runtime/catalog';
import { PLACEHOLDERS } from '../../../streams/placeholders/registry';
import { splitFormat } from '../../tmux/demand/jobs';
import { globalValue, type Option } from '../../tmux/demand/options';
import type { Conf } from '../tmux-conf/read';
import { fail, type Finding } from './finding';

const DEEPEST = 8;

/** The formats in a value that `set -F` expands: all but `##{…}` and `#{l:…}`. */
const expandedIn = (value: string) =>
  splitFormat(value)
    .filter((piece) => /^#(\{(?!l:)|\()/.test(piece))
    .join('');

/** The names that `set -F` looks up in a value, through the options that it expands in turn. */
function namesIn(value: string, options: readonly Option[], depth = 0): string[] {
  const formats = expandedIn(value).replaceAll('##', '');
  const names = Array.from(
    formats.matchAll(/(?:#\{|[?:])(@?[A-Za-z_][\w-]*)(?=[},])/g),
    ([, name = '']) => name,
  );
  const nested = depth < DEEPEST ? [...formats.matchAll(/#\{[ET]:(@[\w-]+)\}/g)] : [];
  return [
    ...names,
    ...nested.flatMap(([, name = '']) =>
      namesIn(globalValue(options, name) ?? '', options, depth + 1),
    ),
  ];
}

/** `set -F` puts in a value once, as the config loads, when statusd has published nothing. */
export function checkEarlyExpansion(
  conf: Conf,
  options: readonly Option[],
  catalog: Catalog,
): Finding[] {
  const isOurs = (name: string) =>
    PLACEHOLDERS.has(name) ||
    (name.startsWith('@') &&
      catalog.parseOption(name.slice(1)) !== undefined &&
      globalValue(options, name) === undefined);
  return conf.settings.flatMap(({ name: option, flags, value, where }) => {
    const name = flags.includes('F') ? namesIn(value, options).find(isOurs) : undefined;
    if (!name) return [];
    return fail(
      'formats',
      `${where}: \`set -${flags} ${option}\` expands #{${name}} once, as the config loads, so it stays blank; ` +
        `remove the F flag, or write ##{${name}}`,
    );
  });
}
