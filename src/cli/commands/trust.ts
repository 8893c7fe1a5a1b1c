import { basename, dirname, join } from 'node:path';
import { Option } from 'commander';
import {
  fingerprint,
  INDICATOR,
  readTrustList,
  writeTrustList,
} from '../../../streams/system/trust';
import { filtersEntry } from '../../../streams/git/filters';
import { readConfig } from '../../../streams/git/run-git';
import { findRepository } from '../../../streams/git/repository';
import { printable } from '../../../streams/text/printable';
import { directoryOf } from '../client/address';
import type { CommandSpec } from '../command';
import { localSystem } from '../local-system';
import { EXIT, print } from '../output/print';

export const trust: CommandSpec<{ revoke?: boolean; filters?: boolean }> = {
  name: 'trust',
  arguments: '[path]',
  summary: `Allow a repository's ${INDICATOR} to run.`,
  details:
    "Trust applies to the file's path and current content. If the file changes, you must trust it again.",
  options: [
    new Option('--revoke', 'stop trusting it'),
    new Option('--filters', "trust the git filters in the repository's own config instead"),
  ],
  example: 'statusd trust',
  async run([path = '.'], flags) {
    const system = localSystem();
    const { files, env } = system;
    const directory = directoryOf(basename(path) === INDICATOR ? dirname(path) : path);
    const repository = await findRepository(system, directory);
    const file = join(repository?.root ?? directory, INDICATOR);
    const list = await readTrustList(files, env);
    if (flags.revoke) {
      const paths = [file, repository && join(repository.commonDir, 'config')];
      const revoked = Object.keys(list).filter((one) => paths.includes(one));
      const kept = Object.entries(list).filter(([one]) => !revoked.includes(one));
      if (revoked.length > 0) writeTrustList(env, Object.fromEntries(kept));
      print(
        printable(
          revoked.length > 0
            ? `No longer trusted: ${revoked.join(', ')}`
            : `${file} was not trusted.`,
        ),
      );
      return EXIT.ok;
    }
    if (flags.filters) {
      const filters =
        repository && (await filtersEntry(repository, await readConfig(system, repository)));
      if (!filters) {
        throw new Error(
          `${directory} is not in a repository that defines a git filter, so there is nothing to trust`,
        );
      }
      writeTrustList(env, { ...list, [filters.path]: filters.digest });
      print(...[`Trusted in ${filters.path}:`, ...filters.lines].map(printable));
      return EXIT.ok;
    }
    const digest = await fingerprint(files, file);
    if (!digest) {
      throw new Error(`there is no executable ${file}; create it, and run chmod +x on it`);
    }
    writeTrustList(env, { ...list, [file]: digest });
    print(printable(`Trusted: ${file}`));
    return EXIT.ok;
  },
};
