import { join } from 'node:path';
import { stampOf } from '../../system/files';
import type { System } from '../../system/system';
import type { Repository } from '../repository';
import type { Coverage } from './coverage';
import { listTree, type Listing } from './listing';
import { isUnderAny, scopesOf } from './paths';
import { readRules, type Rules } from './rules';
import { readChanges, type Changes } from './status';

const MOST_REMEMBERED_IGNORED = 2000;

/** The state of a working tree, without the contents of its submodules. */
export interface Tally extends Pick<Listing, 'links'> {
  changes: Changes;
  rules: Rules;
  /** Changes with `.gitmodules`. */
  modulesStamp: string;
}

/** Runs `git status` for the whole tree once, and then only for the paths that change. */
export class Counter {
  /** Paths that git reported as ignored. Their events are dropped. */
  readonly ignored = new Set<string>();
  private known?: Tally & { folders: Set<string>; configStamp: string };

  constructor(
    private readonly system: System,
    private readonly repository: Repository,
    private readonly coverage: Coverage,
  ) {}

  /** `search`: there may be untracked folders that have no watch yet. `rewatch`: see `coverAll`. */
  async countAll(
    { search, rewatch }: { search: boolean; rewatch: boolean },
    signal: AbortSignal,
  ): Promise<Tally> {
    const { system, repository, ignored } = this;
    const before = this.known;
    this.known = undefined;
    ignored.clear();
    const configStamp = await this.configStamp();
    const rules = await readRules(system, repository, signal);
    const { untracked } = rules;
    const { folders, links, ...found } = await listTree(
      system,
      repository,
      (search || !before) && untracked !== 'no',
      signal,
    );
    // A folder that has just lost its last tracked file may hold others, with no watch.
    const dropped = [...(before?.folders ?? [])].filter((folder) => !folders.has(folder));
    const unlinked = [...(before?.links.keys() ?? [])].filter((path) => !links.has(path));
    await this.coverage.coverAll(
      { folders, links, ignored, untracked },
      [...found.untracked, ...dropped, ...unlinked],
      rewatch,
    );
    const changes = await readChanges(system, { repository, rules, links, signal });
    const modulesStamp =
      links.size > 0 ? await stampOf(system.files, join(repository.root, '.gitmodules')) : '';
    this.known = { changes, rules, links, modulesStamp, folders, configStamp };
    return { ...this.known };
  }

  /**
   * Recounts only these paths; `true` means that one moved. Undefined if a full count is needed.
   * `again`: paths to ask about once more, since they had no watch until now.
   */
  async countSome(paths: ReadonlyMap<string, boolean>, signal: AbortSignal) {
    const { system, repository, known, ignored } = this;
    const scopes = known && !known.changes.hasIntents && scopesOf(paths.keys(), known.folders);
    if (!scopes) return undefined;
    const { folders, links } = known;
    // The rules switch off the repository's own filters, so they must match its current config.
    if ((await this.configStamp()) !== known.configStamp) return undefined;
    const rules = known.rules.hasIncludes
      ? await readRules(system, repository, signal)
      : known.rules;
    const found = await readChanges(system, { repository, rules, links, signal }, scopes);

    if (ignored.size > MOST_REMEMBERED_IGNORED) ignored.clear();
    for (const path of found.ignored.slice(0, MOST_REMEMBERED_IGNORED)) {
      if (!folders.has(path)) ignored.add(path);
    }
    const fold = rules.ignoresCase ? (path: string) => path.normalize().toLowerCase() : String;
    const asked = new Set(Array.from(scopes, (path) => fold(path)));
    const merged = (key: 'unstaged' | 'untracked') => [
      ...known.changes[key].filter((path) => !isUnderAny(fold(path), asked)),
      ...found[key].filter((path) => isUnderAny(fold(path), asked)),
    ];
    known.changes = {
      ...known.changes,
      unstaged: merged('unstaged'),
      untracked: merged('untracked'),
    };
    const moved = [...paths].flatMap(([path, hasMoved]) => (hasMoved ? [path] : []));
    const again = await this.coverage.coverNew(moved, {
      folders,
      links,
      ignored,
      untracked: rules.untracked,
    });
    return { tally: { ...known }, again };
  }

  private configStamp(): Promise<string> {
    return stampOf(this.system.files, join(this.repository.commonDir, 'config'));
  }
}
