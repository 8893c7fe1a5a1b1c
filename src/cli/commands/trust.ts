import { basename, dirname, join } from 'node:path';
import { Option } from 'commander';
import {
  fingerprint,
  INDICATOR,
  readTrustList,
  writeTrustList,
} from '../../../streams/system/trust';
import { findRepository } from '../../../streams/providers/git/repository';
import { printable } from '../../../streams/text/printable';
import { directoryOf } from '../client/address';
import type { CommandSpec } from '../command';
import { localSystem } from '../local-system';
import { EXIT, print } from '../output/print';

export const trust: CommandSpec<{ revoke?: boolean }> = {
  name: 'trust',
  arguments: '[path]',
  summary: `Allow a repository's ${INDICATOR} to run.`,
  details:
    'Trust holds for its path and its present content; a changed file must be trusted again.',
  options: [new Option('--revoke', 'withdraw the trust')],
  example: 'statusd trust',
  async run([path = '.'], { revoke }) {
    const { files, env } = localSystem();
    const directory = directoryOf(basename(path) === INDICATOR ? dirname(path) : path);
    const file = join((await findRepository(files, directory))?.root ?? directory, INDICATOR);
    const { [file]: before, ...others } = await readTrustList(files, env);
    if (revoke) {
      if (before) writeTrustList(env, others);
      print(printable(before ? `No longer trusted: ${file}` : `${file} was not trusted.`));
      return EXIT.ok;
    }
    const digest = await fingerprint(files, file);
    if (!digest) {
      throw new Error(`there is no executable ${file}; create it, and run chmod +x on it`);
    }
    writeTrustList(env, { ...others, [file]: digest });
    print(printable(`Trusted: ${file}`));
    return EXIT.ok;
  },
};
