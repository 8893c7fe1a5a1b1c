import { join, resolve } from 'node:path';
import { homeDirectory, type Environment } from '../../../streams/system/directories';

export interface Agent {
  title: string;
  settingsPath: (env: Environment) => string;
  /** The arguments of `statusd mark` for each event. */
  hooks: Record<string, string>;
  /** Shell code that goes before each command. */
  prelude?: string;
  nextStep: string;
}

/** No event follows an interrupt or a refused permission, so these two must end by themselves. */
function marksFor(name: string, flags = '') {
  return {
    working: `working ${name} --idle 15s${flags}`,
    waiting: `waiting ${name} has a question --idle 15s${flags}`,
    done: `done ${name}`,
    failed: `failed ${name}`,
    // A result stays, since a run with no user ends its session at once.
    ended: 'clear working waiting',
  };
}

const claude = marksFor('claude', ' --pid $PPID');
const gemini = marksFor('gemini', ' --pid $PPID');
/** Codex runs hooks in the user's own shell, and fish has no `$PPID`. */
const codex = marksFor('codex');

export const AGENTS = {
  claude: {
    title: 'Claude Code',
    settingsPath: (env) =>
      resolve(env.CLAUDE_CONFIG_DIR || join(homeDirectory(env), '.claude'), 'settings.json'),
    hooks: {
      UserPromptSubmit: claude.working,
      PostToolUse: claude.working,
      PostToolUseFailure: claude.working,
      PermissionRequest: claude.waiting,
      Elicitation: claude.waiting,
      ElicitationResult: claude.working,
      Stop: claude.done,
      StopFailure: claude.failed,
      SessionEnd: claude.ended,
    },
    nextStep: 'Restart Claude Code to use them.',
  },
  codex: {
    title: 'Codex',
    settingsPath: (env) =>
      resolve(env.CODEX_HOME || join(homeDirectory(env), '.codex'), 'hooks.json'),
    hooks: {
      UserPromptSubmit: codex.working,
      PostToolUse: codex.working,
      PermissionRequest: codex.waiting,
      Stop: codex.done,
      Interrupt: codex.ended,
      SessionEnd: codex.ended,
    },
    // Codex can report a hook that leaves its input unread as failed.
    prelude: 'test -t 0 || cat >/dev/null; ',
    nextStep: 'Restart Codex, and trust them under /hooks: until then it skips them.',
  },
  gemini: {
    title: 'Gemini CLI',
    settingsPath: (env) =>
      resolve(env.GEMINI_CLI_HOME || homeDirectory(env), '.gemini/settings.json'),
    hooks: {
      BeforeAgent: gemini.working,
      AfterTool: gemini.working,
      Notification: gemini.waiting,
      AfterAgent: gemini.done,
      SessionEnd: gemini.ended,
    },
    nextStep: 'Restart Gemini CLI to use them.',
  },
} satisfies Record<string, Agent>;

export type AgentName = keyof typeof AGENTS;
