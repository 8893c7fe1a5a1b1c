import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'smol-toml';
import { homeDirectory, type Environment } from '../../../streams/system/directories';
import { attempt, messageOf } from '../../../streams/system/errors';
import { dig, entriesOf } from '../../../streams/text/json';
import { findOnPath } from '../../tmux/link/server';
import { AGENTS, type Agent } from '../setup/agents';
import { asText, read } from '../tmux-conf/file';
import { fail, ok, warn, type Finding } from './finding';

/** The path of statusd that the hooks in a file run. It may differ from this process's, and still be right. */
function programIn(source: string, env: Environment): string | undefined {
  const quoted = /^const STATUSD = (".*");$|("test -n \\"\$TMUX\\" && (?:[^"\\]|\\.)*")/m.exec(
    source,
  );
  const text = attempt(() => String(JSON.parse(asText(quoted?.[1] ?? quoted?.[2] ?? ''))));
  if (quoted?.[1]) return text;
  const word = /&& (.*?) mark hook /.exec(text ?? '')?.[1];
  return word?.replace(/'([^']*)'|\\(.)/g, '$1$2').replace(/^~\//, () => `${homeDirectory(env)}/`);
}

/** Why the agent would skip hooks that are in its file. */
function obstacleOf(name: string, path: string, source: string): string | undefined {
  if (name === 'claude' && /"disableAllHooks"\s*:\s*true/.test(source)) {
    return `remove "disableAllHooks" from ${path}`;
  }
  if (name === 'gemini' && /"hooksConfig"\s*:\s*\{[^}]*"enabled"\s*:\s*false/.test(source)) {
    return `set "hooksConfig.enabled" to true in ${path}`;
  }
  if (name !== 'codex') return undefined;
  const config = attempt(() => parse(asText(read(join(dirname(path), 'config.toml')) ?? '')));
  const trusted = entriesOf(dig(config, 'hooks', 'state')).filter(
    ([key, state]) =>
      key.includes('hooks.json') && dig(state, 'trusted_hash') && dig(state, 'enabled') !== false,
  );
  return trusted.length < source.split(' mark hook ').length - 1
    ? 'trust all of them under /hooks in Codex'
    : undefined;
}

function checkAgent(name: string, agent: Agent, env: Environment): Finding | [] {
  const path = agent.path(env);
  const source = read(path);
  const setup = `run \`statusd setup --agent ${name}\``;
  if (!source?.trim() || agent.withoutHooks(source) === source) {
    const advice = `${agent.title} has no hooks of statusd; for marks that tell more, ${setup}`;
    return findOnPath(name, env) ? ok('agent', advice) : [];
  }
  const program = programIn(source, env);
  if (program && !existsSync(program)) {
    return fail('agent', `the hooks of ${agent.title} run ${program}, which is gone; ${setup}`);
  }
  if (!program || agent.withHooks(source, program) !== source) {
    return warn('agent', `the hooks of ${agent.title} are out of date or incomplete; ${setup}`);
  }
  const cure = obstacleOf(name, path, source);
  return cure
    ? warn('agent', `${agent.title} skips its hooks; ${cure}`)
    : ok('agent', `${agent.title} has hooks that mark its pane`);
}

/** A finding for each coding agent that is installed, or has hooks. */
export function checkAgents(env: Environment): Finding[] {
  return Object.entries(AGENTS).flatMap(([name, agent]) => {
    try {
      return checkAgent(name, agent, env);
    } catch (error) {
      return warn('agent', `${agent.path(env)}: ${messageOf(error)}`);
    }
  });
}
