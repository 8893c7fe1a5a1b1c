import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filter, map, type Observable } from 'rxjs';
import { followFiles, watchThroughLinks } from '../../operators/follow-files';
import { configPath, expandHome } from '../../system/directories';
import { stampOf } from '../../system/files';
import type { System } from '../../system/system';
import { shellQuote } from '../../text/shell-quote';
import type { PluginModule } from './messages';

/** An editor empties or moves a file before it writes; that state must not be loaded. */
const SAVE_MS = 75;
const PACKAGE = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/;
/** The examples have this name wherever statusd is installed. */
const OWN_PACKAGE = /^tmux-statusd\//;

type Surroundings = Pick<System, 'env' | 'files'>;
export type Found = PluginModule | { problem: string };

/** What `module` may stand for. Neither depends on a pane's directory, so no repository can supply it. */
function candidates({ env }: Surroundings, module: string) {
  const folder = dirname(configPath(env));
  if (OWN_PACKAGE.test(module)) {
    return { folder, file: join(__dirname, '..', module.replace(OWN_PACKAGE, '')) };
  }
  const name = PACKAGE.exec(module)?.[0];
  return {
    folder,
    file: resolve(folder, expandHome(env, module)),
    name,
    manifest: name && join(folder, 'node_modules', name, 'package.json'),
  };
}

/** Finds a plugin without running it. */
export async function findModule(system: Surroundings, module: string): Promise<Found> {
  const { files, env } = system;
  const { folder, file, name, manifest } = candidates(system, module);
  const importer = configPath(env);
  const stats = await files.stat(file);
  if (stats?.isFile()) {
    const path = (await files.realpath(file)) ?? file;
    return { specifier: pathToFileURL(path).href, importer, path };
  }
  const installed = manifest && (await files.realpath(manifest));
  if (installed) return { specifier: module, importer, path: dirname(installed) };
  if (stats) {
    return { problem: `${file} is not a file; set module to the plugin's JavaScript file` };
  }
  return {
    problem:
      name && !/\.[cm]?[jt]s$/.test(module)
        ? `the package ${name} is not installed beside the config; run \`npm install --prefix ${shellQuote(folder)} ${name}\``
        : `${file} does not exist; create it, or correct module in the config`,
  };
}

/** The module now, and again whenever it or one of the files in `imported$` is saved. */
export function followModule(
  system: System,
  module: string,
  imported$: Observable<readonly string[]>,
): Observable<Found> {
  const { file, manifest } = candidates(system, module);
  const roots = manifest ? [file, manifest] : [file];
  let imported: readonly string[] = [];
  let stamps: ReadonlyMap<string, string> | undefined;
  const also$ = imported$.pipe(map((files) => ((imported = files), { cause: 'import' })));
  return followFiles(
    system,
    async (reading) => {
      const paths = [...roots, ...imported];
      for (const path of paths) await watchThroughLinks(system, reading, path);
      if (reading.trigger.isFileChange) await new Promise((done) => setTimeout(done, SAVE_MS));
      // A watcher also reports events that change nothing, and those must not restart the plugin.
      const [before, now] = [stamps, new Map<string, string>()];
      for (const path of paths) now.set(path, await stampOf(system.files, path));
      stamps = now;
      const isSame = before && [...now].every(([path, one]) => (before.get(path) ?? one) === one);
      return isSame ? undefined : findModule(system, module);
    },
    { also$ },
  ).pipe(filter(Boolean));
}
