import { BehaviorSubject, firstValueFrom, timer } from 'rxjs';
import { agentMark, isResult } from '../../../../streams/runtime/marks';
import { isRunning } from '../../../../streams/system/is-running';
import type { AgentEvent } from '../../../protocol/agent-event';
import { isLookingAt } from '../../../tmux/link/clients';
import type { Client } from '../../../tmux/link/connection';
import { namedPanes } from '../../../tmux/view/find-panes';
import { screenOf } from '../../../tmux/link/screen-of';
import type { FeatureContext } from '../../feature';
import type { Announcement } from '../announced';
import { isAnswered, silenceOf } from '../idle';
import type { Moment } from '../moment';
import { readPanes } from '../readings';
import type { Marks } from '../store';
import { leaderIn, type ReadTitle } from '../titles';
import { isInDirectory, paneOfPrompt, type Candidate } from './locate';
import { afterEvent, settle, type Session } from './session';

/** A pane may draw its prompt a little after the hook has started. */
const LOCATE_DELAYS_MS = [0, 150, 350];

/**
 * If Gemini CLI fails after it has said something, its hook reports that text as the answer.
 * Only the screen tells: an answer starts with `✦`, and an error with `✕`.
 */
const errorOn = (screen: readonly string[]) =>
  /^✕ (.*)/.exec(screen.findLast((line) => /^[✦✕] /.test(line)) ?? '')?.[1];

/** Marks the panes of coding agents, from their hooks and their titles together. */
export class AgentMarks {
  /** By pane. */
  readonly sessions = new BehaviorSubject<ReadonlyMap<string, Session>>(new Map());
  /** The last mark that each session gave, as JSON, so that one that the user cleared stays cleared. */
  private given = new Map<string, string | undefined>();

  constructor(
    private readonly store: Marks,
    private readonly readTitle: ReadTitle,
    private readonly context: FeatureContext,
  ) {}

  /** An event whose pane is not certain is dropped, which leaves that pane to its title. */
  async report(event: AgentEvent): Promise<void> {
    const place = event.pane ? { pane: event.pane, pid: event.pid } : await this.locate(event);
    const isOwn = ([, { id }]: [string, Session]) => id !== undefined && id === event.session;
    const before = this.sessions.value;
    const owner = place && before.get(place.pane);
    // An agent that another has started inherits its pane, but is only a step of its work.
    if (owner?.isWorking && owner.pid && owner.pid !== place?.pid && isRunning(owner.pid)) return;
    const sessions = new Map([...before].filter((entry) => !isOwn(entry)));
    if (place) {
      const now = this.context.system.clock.now();
      sessions.set(place.pane, afterEvent(before.get(place.pane), { ...event, ...place }, now));
    }
    if (place || sessions.size < before.size) this.sessions.next(sessions);
  }

  private async locate(event: AgentEvent): Promise<{ pane: string; pid?: number } | undefined> {
    const { system, tmux } = this.context;
    if (!event.session) return undefined;
    if (event.event !== 'prompt' || event.helper) {
      const known = [...this.sessions.value].find(([, { id }]) => id === event.session);
      return known && { pane: known[0], pid: known[1].pid };
    }
    const { send, server } = await tmux();
    for (const delay of LOCATE_DELAYS_MS) {
      await firstValueFrom(timer(delay, system.clock.scheduler));
      const [readings, named] = await Promise.all([readPanes(send), namedPanes(send)]);
      const candidates = [...readings.values()]
        .flatMap((reading): Candidate | [] => {
          const { id, title } = reading;
          const match = this.readTitle(reading, event.agent);
          if (match?.program !== event.agent) return [];
          const path = named.get(id)?.path ?? '';
          return { id, title, match, path, session: this.sessions.value.get(id) };
        })
        .filter((one) => isInDirectory(one, event));
      if (candidates.length === 0) break;
      const found = await paneOfPrompt(event, candidates, (pane) => screenOf(server, pane));
      const reading = found && readings.get(found.id);
      if (reading) return { pane: reading.id, pid: leaderIn(system.kernel, reading) };
    }
    return undefined;
  }

  /** `ended` is marked only if none of `watchers` has seen it happen, since the user probably caused it. */
  async update(last: Moment | undefined, now: Moment, watchers: readonly Client[]): Promise<void> {
    const { store, given } = this;
    const before = this.sessions.value;
    const sessions = new Map<string, Session>();
    const checks: Promise<void>[] = [];
    this.given = new Map();
    for (const [id, old] of before) {
      const pane = now.panes.get(id);
      const match = pane && this.readTitle(pane, old.agent);
      const title = match?.program === old.agent ? match : undefined;
      if (!pane || (old.id !== undefined && !title)) continue;
      const hasExited = old.hasExited || (old.pid !== undefined && !isRunning(old.pid));
      const { session, mark } = settle(
        { ...old, hasExited },
        {
          now: now.at,
          title,
          silence: silenceOf(id, old.at, now),
          isAnswered: (askedAt) => isAnswered(id, askedAt, last, now),
        },
      );
      // After an end with no hook, the pane may be showing another of the server's sessions.
      const isDetached = old.id !== undefined && old.isWorking && !session.isWorking;
      if (!hasExited && !isDetached) sessions.set(id, session);
      if (!mark || (mark.state === 'ended' && watchers.some((one) => isLookingAt(one, pane)))) {
        continue;
      }
      const text = isResult(mark) ? undefined : JSON.stringify(mark);
      if (text) this.given.set(id, text);
      if (mark.state === 'done' && old.agent === 'gemini') checks.push(this.markIfTrue(id, mark));
      else if (!text || text !== given.get(id)) store.set(id, { ...mark, at: now.at });
    }
    if (JSON.stringify([...sessions]) !== JSON.stringify([...before])) this.sessions.next(sessions);
    await Promise.all(checks);
    store.drop(
      (id, mark) => !!mark.agent && !mark.isAutomatic && !isResult(mark) && !this.given.has(id),
    );
  }

  private async markIfTrue(id: string, done: Announcement): Promise<void> {
    const error = errorOn(await screenOf((await this.context.tmux()).server, id));
    const mark = error ? agentMark('failed', { agent: 'gemini', task: done.task }, error) : done;
    // The next turn may have begun meanwhile.
    if (!this.given.has(id)) this.store.set(id, { ...mark, at: this.context.system.clock.now() });
  }
}
