import { join } from 'node:path';
import { isWithin } from '../../system/directories';
import type { System } from '../../system/system';
import { repositoryAt, type Repository } from './repository';
import { configValue, gitCommand, readConfig, withoutFilters, type ConfigEntry } from './run-git';

const DEEPEST_SUBMODULE = 4;
const CONFLICT = /^(DD|AA|U.|.U)$/;

interface Change {
  /** The two letters of `git status --porcelain`. */
  code: string;
  path: string;
}

function parseStatus(output: string): Change[] {
  const changes: Change[] = [];
  const records = output.split('\0');
  for (let i = 0; i < records.length - 1; i++) {
    const record = records[i] ?? '';
    const code = record.slice(0, 2);
    changes.push({ code, path: record.slice(3) });
    // A rename or a copy is followed by its former name.
    if (/[RC]/.test(code)) i++;
  }
  return changes;
}

export function countChanges(changes: readonly Change[]) {
  const counts = { staged: 0, unstaged: 0, untracked: 0, conflicts: 0 };
  for (const { code } of changes) {
    if (code === '??') counts.untracked++;
    else if (CONFLICT.test(code)) counts.conflicts++;
    else {
      if (!code.startsWith(' ')) counts.staged++;
      if (!code.endsWith(' ')) counts.unstaged++;
    }
  }
  return { ...counts, dirty: changes.length > 0 };
}

/** The submodules of `.gitmodules`, each with what the user asked git to ignore in it. */
async function listSubmodules({ files }: System, { root }: Repository, config: ConfigEntry[]) {
  const sections = ((await files.text(join(root, '.gitmodules'))) ?? '').split(
    /^\s*\[submodule "/m,
  );
  return sections.flatMap((section) => {
    const setting = (key: string) =>
      new RegExp(`^\\s*${key}\\s*=\\s*"?(.*?)"?\\s*$`, 'm').exec(section)?.[1];
    const path = setting('path');
    const ignore =
      configValue(config, `submodule.${section.slice(0, section.indexOf('"'))}.ignore`) ??
      setting('ignore') ??
      configValue(config, 'diff.ignoresubmodules');
    return path && isWithin(join(root, path), root) ? [{ path, ignore }] : [];
  });
}

/**
 * What `git status` lists. Git would run itself in each submodule, under that submodule's own
 * filters; so it is told not to, and each is visited here with its filters switched off.
 */
export async function readChanges(
  system: System,
  repository: Repository,
  signal: AbortSignal,
  depth = 0,
): Promise<Change[]> {
  const config = await readConfig(system, repository, signal);
  const args = [
    ...withoutFilters(config),
    'status',
    '--porcelain',
    '-z',
    '--ignore-submodules=dirty',
  ];
  let changes = parseStatus(await system.processes.output(gitCommand(repository, args, signal)));
  if (depth >= DEEPEST_SUBMODULE) return changes;

  for (const { path, ignore } of await listSubmodules(system, repository, config)) {
    const listed = changes.find((change) => change.path === path);
    if (ignore === 'all') changes = changes.filter((c) => c !== listed || !c.code.startsWith(' '));
    if (ignore === 'all' || ignore === 'dirty' || (listed && !listed.code.endsWith(' '))) continue;
    const inner = await repositoryAt(system.files, join(repository.root, path));
    if (!inner || inner.bare || inner.gitDir === repository.gitDir) continue;
    const inside = await readChanges(system, inner, signal, depth + 1);
    if (!inside.some(({ code }) => code !== '??' || ignore !== 'untracked')) continue;
    if (listed) listed.code = `${listed.code.charAt(0)}M`;
    else changes.push({ code: ' M', path });
  }
  return changes;
}
