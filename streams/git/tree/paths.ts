/** Paths here are relative to the root of the tree, which is the empty one. */
export const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf('/')));

export function isUnderAny(path: string, folders: ReadonlySet<string>): boolean {
  for (let at = path; at; at = parentOf(at)) if (folders.has(at)) return true;
  return folders.has('');
}

/** Node replaces bytes that are not UTF-8 with U+FFFD, and then cannot open that file. */
export const isGarbled = (path: string) => path.includes('\ufffd');

/** git compares every entry of the index with each path that it is given. */
const MOST_SCOPES = 16;

/**
 * What to ask git about, so that its answer covers these paths and reads as in a full status: an
 * untracked folder is one entry, so it is asked about whole. Undefined stands for the whole tree.
 */
export function scopesOf(
  paths: Iterable<string>,
  tracked: ReadonlySet<string>,
): Set<string> | undefined {
  const widen = (path: string): string =>
    !path || (tracked.has(parentOf(path)) && !isGarbled(path)) ? path : widen(parentOf(path));
  let scopes = new Set(Array.from(paths, widen));
  while (scopes.size > MOST_SCOPES) scopes = new Set(Array.from(scopes, parentOf));
  return scopes.has('') ? undefined : scopes;
}
