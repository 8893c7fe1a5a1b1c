import { existsSync } from 'node:fs';
import { attempt, messageOf } from '../../../streams/system/errors';
import { Catalog } from '../../../streams/runtime/catalog';
import { Stored } from '../../../streams/runtime/stored';
import { printable } from '../../../streams/text/printable';
import { currentBuild } from '../../protocol/build';
import { withTmuxSettings } from '../../daemon/config/from-tmux';
import { configPath, loadConfig } from '../../daemon/config/load';
import { missingPlugins } from '../../daemon/config/plugins';
import { configWarnings } from '../../daemon/config/warnings';
import { settingsIn } from '../../tmux/demand/options';
import { findServer } from '../../tmux/link/server';
import { tmuxSocketPath } from '../../tmux/link/socket-path';
import { addressOf, type GlobalFlags } from '../client/address';
import { askIfRunning } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { checkAgents } from '../doctor/agents';
import { checkDaemon } from '../doctor/daemon';
import { fail, ok, warn, type Finding } from '../doctor/finding';
import { checkForge } from '../doctor/forge';
import { checkFormats } from '../doctor/formats';
import { checkSettings } from '../doctor/settings';
import { localSystem } from '../local-system';
import { paint } from '../output/color';
import { EXIT, print, toJson } from '../output/print';
import { hanging } from '../output/wrap';
import { readServerOptions } from '../server-options';
import { findTmuxConfig } from '../setup/find-config';

const LABELS = { ok: ['green', 'ok  '], warn: ['yellow', 'warn'], fail: ['red', 'FAIL'] } as const;

async function examine(flags: GlobalFlags): Promise<Finding[]> {
  const system = localSystem();
  const { env } = system;
  const findings = [ok('node', `${process.version} at ${process.execPath}`)];
  const failing = (check: string) => (error: unknown) =>
    void findings.push(fail(check, messageOf(error)));

  const server = await findServer(tmuxSocketPath(flags, env), env).catch(failing('tmux'));
  if (server) findings.push(ok('tmux', `${server.version} on ${server.socket}`));
  const options = server ? await readServerOptions(server) : [];
  const file = await loadConfig(system);
  const config = withTmuxSettings(file, settingsIn(options));
  findings.push(...checkSettings(file, configPath(env), options));
  const problems = [...config.problems, ...(await missingPlugins(system, config.sources))];
  findings.push(...problems.map((problem) => fail('config', problem)));
  findings.push(...configWarnings(config.sources).map((warning) => warn('config', warning)));
  if (problems.length === 0) {
    findings.push(
      ok(
        'config',
        configPath(env) +
          (existsSync(configPath(env)) ? '' : ' does not exist, so the defaults apply'),
      ),
    );
  }

  const askStatus = async () => askIfRunning(addressOf(flags).socket, { op: 'status' }, 5000);
  const status = await askStatus().catch(failing('daemon'));
  findings.push(...(await checkDaemon(status, server)));
  if (server) {
    const catalog = new Catalog();
    catalog.configure(config.sources);
    const stored = new Stored(catalog, system.clock);
    for (const { name, source } of status?.providers ?? []) {
      if (source === 'put') attempt(() => stored.put(name, ''));
    }
    const { conf } = await findTmuxConfig(server, env);
    findings.push(...(await checkFormats(server, options, catalog, config.settings, conf)));
  }
  findings.push(...checkAgents(env));
  findings.push(...(await checkForge(system, config)));
  // The daemon reports some of the same trouble that is found here.
  return findings.filter(
    (one, i) => findings.findIndex(({ message }) => message === one.message) === i,
  );
}

export const doctor: CommandSpec<{ json?: boolean }> = {
  name: 'doctor',
  summary: 'Check for common problems and explain how to fix them.',
  details:
    'Run it inside a repository to also check access to GitHub, GitLab or Gitea. Exits 1 if a check fails. Tokens are never printed.',
  options: [jsonOption],
  example: 'statusd doctor --json',
  async run(_, flags) {
    const findings = await examine(flags);
    if (flags.json) {
      print(toJson({ version: currentBuild().version, platform: process.platform, findings }, 2));
    } else {
      print(
        ...findings.flatMap(({ check, level, message }) =>
          hanging(
            `${paint(LABELS[level][0], LABELS[level][1])} ${check.padEnd(9)} `,
            printable(message),
          ),
        ),
      );
    }
    return findings.some(({ level }) => level === 'fail') ? EXIT.none : EXIT.ok;
  },
};
