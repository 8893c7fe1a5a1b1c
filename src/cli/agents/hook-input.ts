import { dig, digList, digText } from '../../../streams/text/json';
import type { AgentEvent, AgentName } from '../../protocol/agent-event';

/** Enough for a line, and far below the limit of a request. */
const LONGEST_TEXT = 1000;
/** What Gemini CLI gives as the answer when the model returned an error. */
const NO_ANSWER = '[no response text]';

/** The agents' names for their hooks. The plugin for opencode uses Claude Code's and Codex's. */
const EVENTS = new Map(
  Object.entries({
    open: 'SessionStart',
    prompt: 'UserPromptSubmit SubagentStart BeforeAgent',
    work: 'PostToolUse PostToolUseFailure ElicitationResult AfterTool',
    // `PreToolUse` and `BeforeTool` are set up only for the tool that asks the user.
    ask: 'PermissionRequest Elicitation Notification PreToolUse BeforeTool',
    done: 'Stop SubagentStop AfterAgent',
    fail: 'StopFailure',
    interrupt: 'Interrupt',
    exit: 'SessionEnd',
  } satisfies Record<AgentEvent['event'], string>).flatMap(([event, names]) =>
    names.split(' ').map((name) => [name, event as AgentEvent['event']] as const),
  ),
);

const firstText = (from: unknown, ...keys: string[]) =>
  keys.map((key) => digText(from, key)).find(Boolean);

/** Such as `npm publish`, `Which colour?` or `Edit src/cart.ts`. */
function describeTool(input: unknown): string | undefined {
  const given = dig(input, 'tool_input') ?? dig(input, 'details');
  const [question] = digList(given, 'questions');
  const name = digText(input, 'tool_name') ?? firstText(given, 'toolName', 'type');
  const subject = firstText(given, 'file_path', 'filePath', 'url', 'prompt');
  return (
    digText(question, 'question') ??
    digText(given, 'command') ??
    (name && [name, subject].filter(Boolean).join(' '))
  );
}

/** A shell in the background, such as a development server, is not the agent's work. */
const hasHelpers = (input: unknown) =>
  digList(input, 'background_tasks').some(
    (task) =>
      /agent|workflow/.test(digText(task, 'type') ?? '') && dig(task, 'status') === 'running',
  );

/** What the JSON on a hook's standard input says; `hook` is its name if the JSON has none. Undefined for an unknown hook. */
export function eventIn(agent: AgentName, input: unknown, hook = '') {
  const named = EVENTS.get(digText(input, 'hook_event_name') ?? hook);
  if (!named) return undefined;
  const event = digText(input, 'prompt_response') === NO_ANSWER ? 'fail' : named;
  const tool = describeTool(input);
  const texts: Partial<Record<typeof event, string>> = {
    prompt: digText(input, 'prompt'),
    ask: tool ?? digText(input, 'message'),
    fail: firstText(input, 'error_details', 'error'),
  };
  // Gemini CLI describes one call differently in each hook.
  const call = agent === 'gemini' ? undefined : (digText(input, 'request_id') ?? tool ?? '');
  return {
    agent,
    event,
    text: texts[event]?.slice(0, LONGEST_TEXT),
    helper: digText(input, 'agent_id'),
    call: call?.slice(0, LONGEST_TEXT),
    goes_on: hasHelpers(input),
  };
}
