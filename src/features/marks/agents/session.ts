import * as v from 'valibot';
import { agentMark, STATES, type State } from '../../../../streams/runtime/marks';
import { AGENT_EVENT, type AgentEvent, type AgentName } from '../../../protocol/agent-event';
import type { Announcement } from '../announced';
import { asLine } from '../store';
import { isBusy, type TitleMatch } from '../titles';

/** A hook and the title that goes with it are never further apart than this. */
export const LAG_MS = 1000;
/** An interrupt may fire no hook, so work also ends when the pane has printed nothing for this long. */
const SILENCE_MS = 15_000;
/** A sub-agent that fails fires no hook. */
const HELPER_SILENCE_MS = 300_000;
const MOST_KEPT = 50;
/** A prompt with fewer words, such as "yes", goes on with the task before it. */
const TASK_WORDS = 3;

const TRAITS: Record<AgentName, { reportsInterrupts?: boolean; reportsAnswers?: boolean }> = {
  claude: {},
  gemini: {},
  codex: { reportsInterrupts: true },
  opencode: { reportsInterrupts: true, reportsAnswers: true },
};

/** What an agent's hooks have said so far. It is kept in the file of marks. */
export const sessionSchema = () =>
  v.object({
    agent: AGENT_EVENT.agent,
    pid: v.optional(v.number()),
    /** The agent's own id for it. Set only if its hooks run outside the pane. */
    id: v.optional(v.string()),
    task: v.optional(v.string()),
    /** The time of the last event. */
    at: v.number(),
    isWorking: v.boolean(),
    /** The sub-agents at work, each with the time of its last event. */
    helpers: v.array(v.object({ id: v.string(), at: v.number() })),
    questions: v.array(
      v.object({
        helper: v.optional(v.string()),
        call: v.optional(v.string()),
        text: v.string(),
        at: v.number(),
      }),
    ),
    /** How the last turn ended. It becomes a mark once all work has stopped. */
    outcome: v.optional(
      v.object({ state: v.picklist(STATES), text: v.optional(v.string()), isNew: v.boolean() }),
    ),
    hasExited: v.optional(v.boolean()),
    /** Its title has shown work, so a title at rest means something too. */
    hasTitle: v.optional(v.boolean()),
    restingSince: v.optional(v.number()),
  });
export type Session = v.InferOutput<ReturnType<typeof sessionSchema>>;

const outcomeOf = (state: State, text?: string) => ({ state, text, isNew: true });

function ofHelper(session: Session, { event }: AgentEvent, id: string): Session {
  const { at, outcome } = session;
  const others = session.helpers.filter((one) => one.id !== id);
  const isKnown = others.length < session.helpers.length;
  if (event === 'prompt' || (isKnown && (event === 'work' || event === 'ask'))) {
    const helpers = [...others, { id, at }].slice(-MOST_KEPT);
    return { ...session, helpers, outcome: outcome && { ...outcome, isNew: true } };
  }
  const wasCut = event === 'interrupt' && isKnown && outcome?.state === 'done';
  return { ...session, helpers: others, outcome: wasCut ? undefined : outcome };
}

function ofAgent(session: Session, { event, goes_on }: AgentEvent, text: string): Session {
  const working = { ...session, isWorking: true, outcome: undefined };
  const stopped = { ...working, isWorking: false };
  switch (event) {
    case 'open':
      return session;
    case 'prompt': {
      const isTask = !session.task || text.split(' ').length >= TASK_WORDS;
      return { ...working, task: (isTask && text) || session.task };
    }
    case 'work':
    case 'ask':
      return working;
    case 'done':
      return goes_on ? working : { ...stopped, outcome: outcomeOf('done') };
    case 'fail':
      return { ...stopped, outcome: outcomeOf('failed', text) };
    case 'interrupt':
      return stopped;
    case 'exit':
      return { ...session, hasExited: true };
  }
}

export function afterEvent(before: Session | undefined, event: AgentEvent, at: number): Session {
  const { agent, pid, session: id, helper, call } = event;
  const isSame = before?.agent === agent && before.pid === pid && before.id === id;
  const known = isSame ? before : { agent, pid, id, isWorking: false, helpers: [], questions: [] };
  const text = asLine(event.text?.trim() ?? '');
  // One tool can end while another waits, and a turn while its sub-agent waits.
  const isOver = (one: Session['questions'][number]) =>
    one.helper === helper &&
    event.event !== 'open' &&
    event.event !== 'ask' &&
    (event.event !== 'work' || call === undefined || one.call === call);
  const asked = event.event === 'ask' ? [{ helper, call, text, at }] : [];
  const questions = [...known.questions.filter((one) => !isOver(one)), ...asked].slice(-MOST_KEPT);
  const session = { ...known, at, questions };
  return helper ? ofHelper(session, event, helper) : ofAgent(session, event, text);
}

/** What tmux knows of the agent's pane. */
export interface PaneSigns {
  now: number;
  title?: TitleMatch;
  /** For how long it has printed nothing since the last event. */
  silence: number;
  /** Whether the user has just answered a question that was asked at this time. */
  isAnswered: (askedAt: number) => boolean;
}

/** The title is always current, while hooks miss answers and some ends of a turn. */
function byTitle(session: Session, { now, title }: PaneSigns): Session {
  const questions = session.questions.filter(
    ({ at }) => title?.state === 'waiting' || now - at < LAG_MS,
  );
  if (isBusy(title)) return { ...session, questions, hasTitle: true, restingSince: undefined };
  const restingSince = session.restingSince ?? now;
  const helpers = session.helpers.filter(({ at }) => now - at < HELPER_SILENCE_MS);
  const isLost = helpers.length < session.helpers.length && session.outcome;
  const outcome = isLost ? outcomeOf('ended') : session.outcome;
  const resting = { ...session, questions, restingSince, helpers, outcome };
  if (!session.isWorking || now - Math.max(restingSince, session.at) < LAG_MS) return resting;
  // No hook has told of this end, and one would have after a success.
  const state = TRAITS[session.agent].reportsInterrupts ? 'failed' : 'ended';
  return { ...resting, isWorking: false, outcome: outcomeOf(state) };
}

function byActivity(session: Session, { silence, isAnswered }: PaneSigns): Session {
  if (TRAITS[session.agent].reportsAnswers) return session;
  const [first, ...rest] = session.questions;
  // An agent shows one question at a time.
  if (first) return isAnswered(first.at) ? { ...session, questions: rest } : session;
  const hasWork = session.isWorking || session.helpers.length > 0;
  return hasWork && silence >= SILENCE_MS
    ? { ...session, isWorking: false, helpers: [], outcome: undefined }
    : session;
}

/** Brings a session up to date with its pane, and gives its mark. A result is given once. */
export function settle(
  before: Session,
  signs: PaneSigns,
): { session: Session; mark?: Announcement } {
  const { title } = signs;
  const trustsTitle = title && !before.hasExited && (isBusy(title) || before.hasTitle);
  const session = trustsTitle ? byTitle(before, signs) : byActivity(before, signs);
  const { agent, questions, outcome } = session;
  const facts = { agent, task: title?.agent?.task ?? session.task };
  const hasWork = session.isWorking || session.helpers.length > 0;
  const isWaiting = trustsTitle ? title.state === 'waiting' : questions.length > 0;
  const isFinishing = trustsTitle && isBusy(title) && outcome?.isNew;

  if (!session.hasExited && isWaiting) {
    return { session, mark: agentMark('waiting', facts, questions.find(({ text }) => text)?.text) };
  }
  if (!session.hasExited && (hasWork || isFinishing)) {
    return { session, mark: agentMark('working', facts) };
  }
  if (!outcome?.isNew) return { session };
  return {
    session: { ...session, outcome: { ...outcome, isNew: false } },
    mark: agentMark(outcome.state, facts, outcome.text),
  };
}
