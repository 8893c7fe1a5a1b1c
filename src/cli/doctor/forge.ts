import { join } from 'node:path';
import { messageOf } from '../../../streams/system/errors';
import { stateOf } from '../../../streams/forge/checks';
import { Token } from '../../../streams/forge/client/token';
import { describeUntrusted } from '../../../streams/providers/ci/indicator';
import { describeUnknownHost, readRemotes } from '../../../streams/forge/remotes';
import { fingerprint, INDICATOR, readTrustList } from '../../../streams/system/trust';
import { readHead } from '../../../streams/git/head';
import { findRepository } from '../../../streams/git/repository';
import type { System } from '../../../streams/system/system';
import type { Config } from '../../daemon/config/parse';
import { ciConfigOf, commitChecks } from '../ci/project';
import { directoryOf } from '../client/address';
import { fail, ok, warn, type Finding } from './finding';

async function* findings(system: System, config: Config): AsyncGenerator<Finding> {
  const repository = await findRepository(system, directoryOf());
  if (!repository) return;
  const path = join(repository.root, INDICATOR);
  const digest = await fingerprint(system.files, path);
  if (digest) {
    const trusted = (await readTrustList(system.files, system.env))[path] === digest;
    yield trusted
      ? ok('indicator', `${path} is trusted`)
      : warn('indicator', describeUntrusted({ path }));
  }

  const ci = ciConfigOf(config);
  const { known, unknownHosts } = await readRemotes(system, repository, ci.hosts);
  for (const host of new Set(unknownHosts)) yield warn('forge', describeUnknownHost(host));
  for (const host of new Map(
    known.map(({ project }) => [project.host.name, project.host]),
  ).values()) {
    const token = new Token(system, host);
    const cure = host.tokenVariable
      ? `export ${host.tokenVariable}`
      : host.forge.signIn.advice(host);
    yield (await token.current())
      ? ok('token', `found for ${host.name}`)
      : warn(
          'token',
          (await token.whyWithheld()) ??
            `none for ${host.name}, so only public repositories work, and they update slowly; ${cure}`,
        );
  }
  if (known.length === 0 || !(await readHead(system, repository)).commit) return;
  const report = await (await commitChecks(system, ci, repository)).fetch();
  yield ok('forge', `reachable; this commit is ${stateOf(report)}`);
  for (const note of report.notes ?? []) yield warn('forge', note);
}

/** For the repository around the working directory, if there is one. It asks the forge once. */
export async function checkForge(system: System, config: Config): Promise<Finding[]> {
  const all: Finding[] = [];
  try {
    for await (const finding of findings(system, config)) all.push(finding);
  } catch (error) {
    all.push(fail('forge', messageOf(error)));
  }
  return all;
}
