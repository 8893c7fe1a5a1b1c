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
  of,
  share,
  tap,
  type Observable,
} from 'rxjs';
import type { Environment } from '../../streams/system/directories';
import { attempt } from '../../streams/system/errors';
import { shellVariablesIn } from '../../streams/system/shell-variables';
import type { System } from '../../streams/system/system';
import type { Prompt } from '../tmux/view/follow-view';
import { CLEANER_MS, shellReportsDirectory } from './address';

/** What a shell's prompt hook wrote: a file named `SERVERPID.PANE`, of NUL-ended fields. */
export interface ShellReport extends Prompt {
  serverPid: number;
}

/** A command that took a while: the file `SERVERPID.PANE.ran`. */
export interface FinishedCommand {
  pane: string;
  status: number;
  ms: number;
  name: string;
}

/** Text after the last NUL is ignored, since the shell is still writing it. */
const fieldsIn = (path: string) =>
  (attempt(() => readFileSync(path, 'utf8')) ?? '').split('\0').slice(0, -1);

/** `SERVERPID.PANE.env` has `NAME=value` fields, and is written first. An older hook has none. */
function readEnvironment(path: string) {
  const pairs = fieldsIn(`${path}.env`).map((field) => [
    field.split('=', 1)[0],
    field.slice(field.indexOf('=') + 1),
  ]);
  return (
    pairs.length > 0 && { environment: shellVariablesIn(Object.fromEntries(pairs) as Environment) }
  );
}

function readReport(folder: string, name: string): ShellReport | undefined {
  const [, serverPid, pane] = /^(\d+)\.(%\d+)$/.exec(name) ?? [];
  const [directory, kubeconfig] = pane ? fieldsIn(join(folder, name)) : [];
  if (!pane || !directory?.startsWith('/') || kubeconfig === undefined) return undefined;
  return {
    serverPid: Number(serverPid),
    pane,
    directory,
    kubeconfig,
    ...readEnvironment(join(folder, name)),
  };
}

export function finishedCommands(
  { env, watcher }: System,
  serverPid: number,
): Observable<FinishedCommand> {
  return defer(() => {
    const folder = shellReportsDirectory(env);
    return watcher.directory(folder).pipe(
      mergeMap((file) => {
        const [server, pane = '', kind] = file.split('.');
        const isOurs = kind === 'ran' && Number(server) === serverPid && /^%\d+$/.test(pane);
        const [status, ms, name] = isOurs ? fieldsIn(join(folder, file)) : [];
        if (name === undefined) return [];
        // One write makes several events.
        rmSync(join(folder, file), { force: true });
        return [{ pane, status: Number(status), ms: Number(ms) || 0, name }];
      }),
    );
  });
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
      if (name.startsWith(`${serverPid}.`) && !keep(name.split('.')[1] ?? '')) {
        rmSync(join(folder, name));
      }
    }
  });
}
