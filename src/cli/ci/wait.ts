import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../streams/system/errors';
import { blockers, countOutcomes, stateOf, type Report } from '../../../streams/forge/checks';
import { RateLimited } from '../../../streams/forge/client/rate-limit';
import { isHeld } from '../../../streams/providers/ci/requirements';
import { printable } from '../../../streams/text/printable';
import { printError } from '../output/print';
import type { CommitChecks } from './project';

const POLL_MS = 5000;
/** Just after a push its checks do not exist yet. After this many polls, none will come. */
const POLLS_TO_APPEAR = 3;
/** A longer wait than this is announced. */
const NOTICEABLE_MS = 10_000;
const MOST_FAILURES = 5;

/** One line on stderr: redrawn on a terminal, and otherwise printed when it changes. */
function progressLine() {
  let last = '';
  return (text: string) => {
    if (text === last) return;
    last = text;
    const { stderr } = process;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${printable(text).slice(0, stderr.columns - 1)}`);
    else if (text) stderr.write(`${printable(text)}\n`);
  };
}

function describe(report: Report): string {
  if (stateOf(report) !== 'pending') return 'waiting for checks to appear';
  const { passed, failed, pending } = countOutcomes(report.checks);
  const expected = report.checks.flatMap((check) => (check.expected ? [check.name] : []));
  const missing = expected.length > 0 ? `; expected: ${expected.join(', ')}` : '';
  const held = isHeld(report) ? '; the forge blocks the merge' : missing;
  return `${pending} pending, ${passed} passed, ${failed} failed${held}`;
}

function describeWait(wait: number, usual: number): string {
  if (wait <= NOTICEABLE_MS) return '';
  const time = new Date(Date.now() + wait).toTimeString().slice(0, 8);
  return `; next poll at ${time}${wait > usual ? ", to stay within the forge's rate limit" : ''}`;
}

/**
 * Polls until the commit has a result or a manual job blocks. An error at the first try is final;
 * later ones are retried.
 */
export async function waitForResult(open: CommitChecks, ttl: number): Promise<Report> {
  const show = progressLine();
  const usual = Math.min(ttl, POLL_MS);
  const gracePeriod = POLLS_TO_APPEAR * usual;
  const [began, pushedAt] = [Date.now(), await open.pushedAt()];
  let report = await open.fetch();
  let hasRun = false;
  let backoff: { failures: number; text: string; until: number } | undefined;
  for (;;) {
    const state = stateOf(report);
    if (state === 'failure' || blockers(report).length > 0) break;
    hasRun ||= state === 'pending';
    // A success so soon after a push may be that of an earlier push of this commit.
    const deadline =
      state === 'success' ? (hasRun ? 0 : pushedAt + gracePeriod) : began + gracePeriod;
    const left = state === 'pending' ? Infinity : deadline - Date.now();
    if (left <= 0 && !backoff) break;
    const spacing = Math.min(open.spacing(), Math.max(0, left));
    const wait = Math.max(usual, spacing, (backoff?.until ?? 0) - Date.now());
    show((backoff?.text ?? describe(report)) + describeWait(wait, usual));
    await sleep(wait);
    try {
      report = await open.fetch();
      backoff = undefined;
    } catch (error) {
      const failures = (backoff?.failures ?? 0) + 1;
      if (failures > MOST_FAILURES) throw error;
      backoff = {
        failures,
        text: messageOf(error),
        until: error instanceof RateLimited ? error.until : 0,
      };
    }
  }
  show('');
  const names = blockers(report).map(({ name }) => name);
  if (names.length > 0) {
    printError(`blocked until someone starts or approves a manual job: ${names.join(', ')}`);
  }
  return report;
}
