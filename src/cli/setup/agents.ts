import { join, resolve } from 'node:path';
import { homeDirectory, type Environment } from '../../../streams/system/directories';
import type { AgentName } from '../../protocol/agent-event';
import { asBytes } from '../tmux-conf/file';
import { hookCommand, withHooks, withoutHooks } from './agent-hooks';
import { opencodePlugin, withoutPlugin } from './opencode-plugin';
import { portablePath } from './propose';

export interface Agent {
  title: string;
  /** The file that gets statusd's hooks. */
  path: (env: Environment) => string;
  /** That file with hooks that run `program`, or with none of statusd's. */
  withHooks: (source: string | undefined, program: string) => string;
  withoutHooks: (source: string) => string | undefined;
  nextStep: string;
}

/** `events` has each hook's name, and after a colon the only tool that it is for. */
function inSettings(agent: AgentName, events: string[], { otherwise = 'true', more = {} } = {}) {
  const hooksFor = (program: string) =>
    events.map((entry) => {
      const [event = '', matcher] = entry.split(':');
      const command = hookCommand(program, `hook ${agent} ${event}`, otherwise);
      return { event, matcher, command, more };
    });
  return {
    withHooks: (source: string | undefined, program: string) =>
      withHooks(source?.trim() ? source : '{}\n', hooksFor(asBytes(portablePath(program)))),
    withoutHooks,
  };
}

export const AGENTS: Record<AgentName, Agent> = {
  claude: {
    title: 'Claude Code',
    path: (env) =>
      resolve(env.CLAUDE_CONFIG_DIR || join(homeDirectory(env), '.claude'), 'settings.json'),
    ...inSettings('claude', [
      ...['SessionStart', 'UserPromptSubmit', 'PostToolUse', 'PostToolUseFailure'],
      ...['PermissionRequest', 'Elicitation', 'ElicitationResult'],
      ...['Stop', 'StopFailure', 'SubagentStop', 'SessionEnd'],
    ]),
    nextStep: 'Restart Claude Code to use them.',
  },
  codex: {
    title: 'Codex',
    path: (env) => resolve(env.CODEX_HOME || join(homeDirectory(env), '.codex'), 'hooks.json'),
    ...inSettings(
      'codex',
      [
        ...['UserPromptSubmit', 'PreToolUse:request_user_input', 'PostToolUse'],
        ...['PermissionRequest', 'SubagentStart', 'SubagentStop'],
        ...['Stop', 'Interrupt', 'SessionEnd'],
      ],
      // Codex can report a hook that leaves its input unread as failed.
      { otherwise: 'cat >/dev/null' },
    ),
    nextStep: 'Restart Codex, and trust them under /hooks: until then it skips them.',
  },
  gemini: {
    title: 'Gemini CLI',
    path: (env) => resolve(env.GEMINI_CLI_HOME || homeDirectory(env), '.gemini/settings.json'),
    ...inSettings(
      'gemini',
      [
        'BeforeAgent',
        'BeforeTool:ask_user',
        'AfterTool',
        'Notification',
        'AfterAgent',
        'SessionEnd',
      ],
      // Without a name, it shows the whole command while a hook runs.
      { more: { name: 'statusd' } },
    ),
    nextStep: 'Restart Gemini CLI to use them.',
  },
  opencode: {
    title: 'opencode',
    path: (env) =>
      resolve(
        env.XDG_CONFIG_HOME || join(homeDirectory(env), '.config'),
        'opencode/plugins/statusd.js',
      ),
    withHooks: opencodePlugin,
    withoutHooks: withoutPlugin,
    nextStep: 'Restart opencode to use them.',
  },
};
