import { existsSync } from 'node:fs';
import { nearestInSpelling } from '../../../streams/text/nearest';
import { printable } from '../../../streams/text/printable';
import { configPath, loadConfig } from '../../daemon/config/load';
import { missingPlugins } from '../../daemon/config/plugins';
import { configWarnings } from '../../daemon/config/warnings';
import { addressOf, currentCaller, type Address } from '../client/address';
import { Refused } from '../client/connection';
import { probeProviders } from '../client/probe';
import { ask } from '../client/with-daemon';
import { pathOption, type CommandSpec } from '../command';
import { localSystem } from '../local-system';
import { paint } from '../output/color';
import { EXIT, print } from '../output/print';

interface Health {
  subject: string;
  trouble?: string;
  /** Worth knowing, but the check still passes. */
  warning?: string;
}

async function checkConfig(): Promise<Health[]> {
  const path = configPath(process.env);
  const system = localSystem();
  const { sources, ...config } = await loadConfig(system);
  const problems = [...config.problems, ...(await missingPlugins(system, sources))];
  if (problems.length === 0 && !existsSync(path)) {
    const warning = `${path} does not exist, so the defaults apply; create it to change them`;
    return [{ subject: 'config', warning }];
  }
  return [
    ...(problems.length > 0
      ? problems.map((trouble) => ({ subject: 'config', trouble }))
      : [{ subject: `config ${path}` }]),
    ...configWarnings(sources).map((warning) => ({ subject: 'config', warning })),
  ];
}

async function checkProviders(address: Address): Promise<Health[]> {
  const probes = await probeProviders(address);
  // Asked afterwards, since a script's fields are known only once it has run.
  const { warnings } = await ask(address, { op: 'status' });
  return [
    ...probes.map(({ provider, error }) => ({
      subject: provider.name,
      trouble: error ?? provider.errors[0],
    })),
    ...warnings.map((warning) => ({ subject: 'daemon', warning })),
  ];
}

function lineOf({ subject, trouble, warning }: Health): string {
  const text = trouble ?? warning;
  if (!text) return `${paint('green', 'ok')}   ${printable(subject)}`;
  const label = trouble ? paint('red', 'FAIL') : paint('yellow', 'warn');
  return `${label} ${printable(`${subject}: ${text.replace(`${subject}: `, '')}`)}`;
}

async function checkKey(address: Address, key: string, path?: string): Promise<Health[]> {
  try {
    const { data, stale, warning } = await ask(address, {
      op: 'get',
      key,
      ...currentCaller(path),
    });
    return [
      {
        subject: key,
        trouble: warning ?? (data === null ? 'no data' : stale ? 'stale' : undefined),
      },
    ];
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    if (error.code === 'unknown_key') {
      const meant = nearestInSpelling(key, ['config', 'providers'], 2);
      throw meant
        ? new Error(`unknown key ${key}; did you mean \`statusd check ${meant}\`?`)
        : error;
    }
    return [{ subject: key, trouble: error.message }];
  }
}

export const check: CommandSpec<{ path?: string }> = {
  name: 'check',
  aliases: ['c'],
  arguments: '[subject] [path]',
  completes: 'keys',
  summary: 'Check the config, the providers or one key for errors.',
  details:
    'The subject is "config", "providers" or a key. With no subject, checks the config and the providers. Exits 0 if all is well or there are only warnings, 1 if a check fails, and 2 on an error.',
  options: [pathOption],
  example: 'statusd check config',
  async run([subject, path], flags) {
    const results: Health[] = [];
    if (subject === undefined || subject === 'config') results.push(...(await checkConfig()));
    if (subject === undefined || subject === 'providers') {
      results.push(...(await checkProviders(addressOf(flags))));
    }
    if (subject && results.length === 0) {
      results.push(...(await checkKey(addressOf(flags), subject, path ?? flags.path)));
    }
    // The daemon repeats the config's warnings.
    const isFirst = ({ warning }: Health, i: number) =>
      !warning || results.findIndex((one) => one.warning === warning) === i;
    print(...results.filter(isFirst).map(lineOf));
    return results.some(({ trouble }) => trouble) ? EXIT.none : EXIT.ok;
  },
};
