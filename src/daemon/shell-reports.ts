import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { defer, filter, from, map, merge, mergeMap, type Observable } from 'rxjs';
import { attempt } from '../../streams/system/errors';
import type { System } from '../../streams/system/system';
import { shellReportsDirectory } from './socket/address';

/** What a shell's prompt hook wrote: a file named `SERVERPID.PANE`, of NUL-ended fields. */
export interface ShellReport {
  serverPid: number;
  pane: string;
  directory: string;
  kubeconfig: string;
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
    attempt(() => mkdirSync(folder, { mode: 0o700 }));
    const present = () => attempt(() => readdirSync(folder)) ?? [];
    return merge(watcher.directory(folder), from([''])).pipe(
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
