import type { Mark } from '../../../streams/runtime/marks';
import { lastOutput, type Moment } from './moment';

/** A program draws its question after its hook has run. */
export const DRAWING_MS = 400;
/** Output within this time may be an animation. */
const ANIMATION_S = 2;

/**
 * Whether someone pressed a key in the pane between two moments, and its program reacted. tmux also
 * counts the keys that leave a pane, and a loss of focus. So only a change in something that was at
 * rest is a reaction, and after those keys a mere repaint is none.
 */
export function wasAnswered(id: string, before: Moment, now: Moment): boolean {
  const [was, pane] = [before.panes.get(id), now.panes.get(id)];
  if (!was || !pane || pane.isInMode) return false;
  const hasMoved = pane.cursor !== was.cursor && !before.moved?.has(id);
  const wasAnimated = before.at / 1000 - lastOutput(was, before) < ANIMATION_S;
  return before.clients.some((earlier) => {
    const client = now.clients.find(({ name }) => name === earlier.name);
    if (earlier.pane !== id || !client || client.activity <= earlier.activity) return false;
    const hasStayed = client.pane === id && client.focused && earlier.focused;
    return hasMoved || (hasStayed && !wasAnimated && lastOutput(pane, now) >= client.activity);
  });
}

/** Whether a question that was asked at this time has just been answered. */
export const isAnswered = (id: string, askedAt: number, before: Moment | undefined, now: Moment) =>
  before !== undefined && before.at >= askedAt + DRAWING_MS && wasAnswered(id, before, now);

/** For how long the pane has printed nothing, counted from `since` at the earliest. */
export function silenceOf(id: string, since: number, now: Moment): number {
  const pane = now.panes.get(id);
  return pane ? now.at - Math.max(since, 1000 * (lastOutput(pane, now) + 1)) : 0;
}

/** Whether a mark is over: its pane has closed or, with `--idle`, has gone silent or been answered. */
export function hasEnded(id: string, mark: Mark, before: Moment | undefined, now: Moment): boolean {
  if (!now.panes.has(id)) return mark.at < now.at;
  if (!mark.idle) return false;
  return mark.state === 'working'
    ? silenceOf(id, mark.at, now) >= mark.idle
    : isAnswered(id, mark.at, before, now);
}
