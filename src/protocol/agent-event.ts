import * as v from 'valibot';
import { flag, optional, paneId, pid, text } from './arguments';

/** The arguments of the `agent` request: what a coding agent's hook has said, in the same terms for all agents. */
export const AGENT_EVENT = {
  agent: v.picklist(['claude', 'codex', 'gemini', 'opencode'], 'claude, codex, gemini or opencode'),
  event: v.picklist(
    ['open', 'prompt', 'work', 'ask', 'done', 'fail', 'interrupt', 'exit'],
    'open, prompt, work, ask, done, fail, interrupt or exit',
  ),
  /** The prompt, the question or the error. */
  text: optional(text),
  /** The sub-agent that it is about. */
  helper: optional(text),
  /** Pairs an `ask` with the `work` that follows its answer. */
  call: optional(text),
  /** With `done`: sub-agents go on working, and another `done` will follow. */
  goes_on: flag,
  /** The agent's pane and process, if the hook ran there. */
  pane: optional(paneId),
  pid: optional(pid),
  /** Otherwise these help to find the pane. */
  session: optional(text),
  directory: optional(text),
};

export type AgentEvent = v.InferOutput<v.ObjectSchema<typeof AGENT_EVENT, undefined>>;
export type AgentName = AgentEvent['agent'];
