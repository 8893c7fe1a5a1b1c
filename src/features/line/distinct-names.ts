/** What goes on in a window. */
export interface Work {
  /** The ssh host or the program. Undefined for a shell. */
  running?: string;
  /** The name of the repository's folder, or else of the directory. */
  project: string;
  branch?: string;
  /** The name of the directory. */
  folder: string;
}

const DETAILS = ['project', 'branch', 'folder'] as const;

/** A name for each of a session's windows. Where some would be the same, each gets what tells them apart. */
export function distinctNames(works: readonly Work[]): string[] {
  const named = works.map((work) => ({ work, name: work.running ?? work.project }));
  for (const detail of DETAILS) {
    const values = new Map<string, Set<string | undefined>>();
    for (const { work, name } of named) {
      values.set(name, (values.get(name) ?? new Set()).add(work[detail]));
    }
    for (const one of named) {
      const value = one.work[detail];
      const isSaid = detail === 'folder' && value === one.work.project;
      if (value && !isSaid && (values.get(one.name)?.size ?? 0) > 1) one.name += ` ${value}`;
    }
  }
  return named.map(({ name }) => name);
}
