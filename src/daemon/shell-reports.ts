import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  debounceTime,
  defer,
  filter,
  ignoreElements,
  map,
  merge,
  mergeMap,
  pairwise,
  of,
  share,
  tap,
  type Observable,
} from 'rxjs';
import { attempt } from '../../streams/system/errors';
import type { System } from '../../streams/system/system';
import type { Prompt } from '../tmux/view/follow-view';
import type { View } from '../tmux/view/view';
import { CLEANER_MS, shellReportsDirectory } from './socket/address';

/** What a shell's prompt hook wrote: a file named `SERVERPID.PANE`, of NUL-ended fields. */
export interface ShellReport extends Prompt {
  serverPid: number;
}

function readReport(folder: string, name: string): ShellReport | undefined {
  const [, serverPid, pane] = /^(\d+)\.(%\d+)$/.exec(name) ?? [];
  const text = attempt(() => readFileSync(join(folder, name), 'utf8')) ?? '';
  const [directory, kubeconfig = '', end] = text.split('\0');
  // With no last NUL, the shell is still writing.
  if (!directory?.startsWith('/') || end === undefined) return undefined;
  return { serverPid: Number(serverPid), pane: pane ?? '', directory, kubeconfig };
}

/** The reports that are there now, then each new one, with its directory's links resolved. */
export function followShellReports({ env, watcher, files }: System): Observable<ShellReport> {
  return defer(() => {
    const folder = shellReportsDirectory(env);
    const make = () => attempt(() => mkdirSync(folder, { mode: 0o700 }));
    const present = () => attempt(() => readdirSync(folder)) ?? [];
    make();
    const names$ = watcher.directory(folder).pipe(share());
    // With no name, the folder itself may have been removed, and shells do not make it.
    const remade$ = names$.pipe(
      filter((name) => !name),
      debounceTime(CLEANER_MS),
      tap(make),
      ignoreElements(),
    );
    return merge(names$, remade$, of('')).pipe(
      mergeMap((name) => (name ? [name] : present())),
      map((name) => readReport(folder, name)),
      filter((report) => report !== undefined),
      mergeMap(async (report) => {
        const real = await files.realpath(report.directory).catch(() => undefined);
        return { ...report, directory: real ?? report.directory };
      }),
    );
  });
}

export function removeShellReports(
  env: System['env'],
  serverPid: number,
  keep: (pane: string) => boolean,
): void {
  attempt(() => {
    const folder = shellReportsDirectory(env);
    for (const name of readdirSync(folder)) {
      if (name.startsWith(`${serverPid}.`) && !keep(name.slice(name.indexOf('.') + 1))) {
        rmSync(join(folder, name));
      }
    }
  });
}

export function promptsOf(system: System, server: number): Observable<Prompt> {
  return followShellReports(system).pipe(filter(({ serverPid }) => serverPid === server));
}

export function forgetClosedPanes(env: System['env'], serverPid: number, view$: Observable<View>) {
  return view$.pipe(
    map(({ panes }) => new Set(panes.map(({ id }) => id))),
    // A view that nothing needs is empty, though its panes are open.
    filter((panes) => panes.size > 0),
    pairwise(),
    map(([before, after]) => [...before].filter((pane) => !after.has(pane))),
    filter((closed) => closed.length > 0),
    tap((closed) => removeShellReports(env, serverPid, (pane) => !closed.includes(pane))),
  );
}
