import type { Findings } from './findings';
import type { Shell } from './shell';
import { refuse } from './values';

const MOST_MATCHES = 50;

function matcherFor(name: string): RegExp {
  const source = name
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${name.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'su');
}

/** The paths that a pattern with `*` or `?` matches now. Each folder that it lists becomes an input. */
export async function matchingPaths(found: Findings, shell: Shell, pattern: string) {
  const [, before = '', name = '', after = ''] =
    /^((?:[^*?]*\/)?)([^/*?]*[*?][^/]*)((?:\/[^*?]*)?)$/.exec(pattern) ??
    refuse(`it lists the files in ${pattern}`);
  if (name.split('*').length > 3) refuse(`it lists the files in ${pattern}`);
  await found.addFile(shell, before || '.');
  const matcher = matcherFor(name);
  const paths = (await found.files.list(found.absolute(shell, before || '.')))
    .filter((entry) => matcher.test(entry.name))
    .map((entry) => before + entry.name + after);
  if (paths.length > MOST_MATCHES) refuse(`${pattern} matches more than ${MOST_MATCHES} files`);
  const existing: string[] = [];
  for (const path of paths.sort()) {
    if (after) await found.addFile(shell, path);
    if (!after || (await found.files.stat(found.absolute(shell, path)))) existing.push(path);
  }
  return existing.length > 0 ? existing : [pattern];
}
