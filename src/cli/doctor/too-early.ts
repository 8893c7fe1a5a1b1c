import type { Catalog } from '../../../streams/runtime/catalog';
import { PLACEHOLDERS } from '../../features/jobs/plugins/placeholders';
import { globalValue, type Option } from '../../tmux/demand/options';
import { expandEarly } from '../tmux-conf/early';
import type { Conf } from '../tmux-conf/read';
import { lettersOf, type Word } from '../tmux-conf/words';
import { fail, type Finding } from './finding';

const DEEPEST = 8;

/** The names that `set -F` looks up in a value, through the options that it expands in turn. */
function namesIn(value: Word, options: readonly Option[], depth = 0): string[] {
  const formats = expandEarly(value).expanded.join('').replaceAll('##', '');
  const names = Array.from(
    formats.matchAll(/(?:#\{|[?:])(@?[A-Za-z_][\w-]*)(?=[},])/g),
    ([, name = '']) => name,
  );
  const nested = depth < DEEPEST ? [...formats.matchAll(/#\{[ET]:(@[\w-]+)\}/g)] : [];
  return [
    ...names,
    ...nested.flatMap(([, name = '']) =>
      namesIn(lettersOf(globalValue(options, name) ?? '', ''), options, depth + 1),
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
  return conf.settings.flatMap(({ name: option, flags, value }) => {
    const name = flags.includes('F') ? namesIn(value, options).find(isOurs) : undefined;
    const [first] = value;
    if (!name || !first) return [];
    const line = conf.files.get(first.file)?.slice(0, first.from).split('\n').length ?? 0;
    return fail(
      'formats',
      `${first.file}:${line}: \`set -${flags} ${option}\` expands #{${name}} once, as the config loads, so it stays blank; ` +
        `leave out the F, or write ##{${name}}`,
    );
  });
}
