import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../streams/system/errors';
import { countOutcomes, stateOf, type Report } from '../../../streams/providers/ci/checks';
import { RateLimited } from '../../../streams/forge/rate-limit';
import { printable } from '../../../streams/text/printable';
import type { OpenCommit } from './project';

const POLL_MS = 5000;
/** Just after a push there are no checks yet; this many empty answers mean that none will come. */
const EMPTY_ANSWERS = 4;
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

/** Asks until the commit has a result. An error at the first try is final; later ones are retried. */
export async function waitForResult(open: OpenCommit, ttl: number): Promise<Report> {
  const show = progressLine();
  let report = await open.fetch();
  let failures = 0;
  let notBefore = 0;
  for (let asked = 1; ; asked++) {
    const state = stateOf(report);
    if (
      state === 'success' ||
      state === 'failure' ||
      (state !== 'pending' && asked >= EMPTY_ANSWERS)
    ) {
      break;
    }
    const { passed, failed, pending } = countOutcomes(report.checks);
    if (failures === 0) {
      show(
        state === 'pending'
          ? `${pending} pending, ${passed} passed, ${failed} failed`
          : 'waiting for checks to appear',
      );
    }
    await sleep(Math.max(Math.min(ttl, POLL_MS), open.spacing(), notBefore - Date.now()));
    try {
      report = await open.fetch();
      failures = 0;
    } catch (error) {
      if (error instanceof RateLimited) notBefore = error.until;
      if (++failures > MOST_FAILURES) throw error;
      show(messageOf(error));
    }
  }
  show('');
  return report;
}
