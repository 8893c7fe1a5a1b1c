import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run, workflow } from '../../../e2e/support/forge.mjs';
import { stateOf } from '../../../streams/forge/checks';
import { toStatuses } from '../../../streams/forge/gitea/checks';
import { githubChecks, toCheckRun, toWorkflowRun } from '../../../streams/forge/github/runs';
import { gitlabChecks, toJob, toPipeline } from '../../../streams/forge/gitlab/pipelines';

const steps = fc.array(
  fc.record({
    act: fc.constantFrom(
      'queue',
      'start',
      'pass',
      'pass',
      'fail',
      'end',
      'end',
      'end',
      'cancel',
      'rerun',
      'invalid',
    ),
    which: fc.nat(5),
    line: fc.nat(1),
    isAside: fc.constantFrom(false, false, false, true),
  }),
  { maxLength: 30, size: 'max' },
);

const isOpen = ({ state }) => state === 'open';

/** Takes one step. Every job has the same name, and a run has none until it starts one. */
function advance(runs, { act, which, line, isAside }, now) {
  const one = runs[which % runs.length];
  const close = (state) => {
    for (const job of one.jobs.filter(isOpen)) job.state = state;
  };
  if (act === 'queue' || act === 'invalid') {
    const state = act === 'queue' ? 'open' : 'failed';
    runs.push({ id: now, line, isAside, state, jobs: [], attempt: 1, started: now, updated: now });
  } else if (one && act === 'rerun' && !isOpen(one)) {
    Object.assign(one, { state: 'open', jobs: [], attempt: one.attempt + 1, started: now });
  } else if (one && isOpen(one)) {
    if (act === 'start') one.jobs.push({ state: 'open' });
    if (act === 'pass' || act === 'fail') close(act === 'pass' ? 'passed' : 'failed');
    if (act === 'cancel' || act === 'end') {
      close(act === 'end' ? 'passed' : 'cancelled');
      const failed = one.jobs.some(({ state }) => state === 'failed');
      one.state = act === 'cancel' ? 'cancelled' : failed ? 'failed' : 'passed';
    }
    one.updated = now;
  }
}

/** After each step, `success` needs all work to be done and the newest of each line to have passed. */
function holdsFor(checksOf) {
  let greens = 0;
  const property = fc.property(steps, (all) => {
    const runs = [];
    for (const [now, step] of all.entries()) {
      advance(runs, step, now + 1);
      const about = runs.filter(({ isAside }) => !isAside);
      const newest = [...new Map(about.map((one) => [one.line, one])).values()];
      const isGreen = stateOf({ checks: checksOf(runs), pushed: true }) === 'success';
      if (isGreen) {
        greens++;
        expect([about.filter(isOpen), newest.filter(({ state }) => state !== 'passed')]).toEqual([
          [],
          [],
        ]);
      } else {
        const hasPassed = ({ state, jobs }) => state === 'passed' && jobs.length > 0;
        expect(about.length > 0 && about.every(hasPassed)).toBe(false);
      }
    }
  });
  fc.assert(property, { numRuns: 1500 });
  expect(greens).toBeGreaterThan(20);
}

const time = (tick) => new Date(1000 * tick).toISOString();

test('GitHub is never green while work is open or has failed', () => {
  const WORDS = { open: 'queued', passed: 'success', failed: 'failure', cancelled: 'cancelled' };
  holdsFor((runs) =>
    githubChecks(
      runs.map(({ id, line, state, isAside, attempt, started }) =>
        toWorkflowRun(
          workflow(id, WORDS[state], {
            workflow_id: line,
            event: isAside ? 'schedule' : 'push',
            run_attempt: attempt,
            run_started_at: time(started),
          }),
        ),
      ),
      runs.flatMap(({ id, jobs }) =>
        jobs.map(({ state }) => toCheckRun(run('job', WORDS[state], id))),
      ),
      [],
    ),
  );
});

test('GitLab is never green while work is open or has failed', () => {
  const WORDS = { open: 'created', passed: 'success', failed: 'failed', cancelled: 'canceled' };
  holdsFor((runs) =>
    gitlabChecks(
      runs.map(({ id, line, state, isAside, updated }) =>
        toPipeline({
          id,
          ref: `b${line}`,
          status: WORDS[state],
          source: isAside ? 'webide' : 'push',
          updated_at: time(updated),
        }),
      ),
      runs.flatMap(({ id, jobs }) =>
        jobs.map(({ state }, i) =>
          toJob({ id: i, name: `job${i}`, status: WORDS[state], pipeline_id: id }),
        ),
      ),
    ),
  );
});

// Its server drops what is superseded, and posts a status as soon as a run is queued.
test('Gitea is never green while an entry is open or has failed', () => {
  const WORDS = { open: 'pending', passed: 'success', failed: 'failure', cancelled: 'error' };
  holdsFor((runs) => {
    const about = runs.filter(({ isAside }) => !isAside);
    const kept = about.filter(
      (one) => isOpen(one) || !about.some(({ line, id }) => line === one.line && id > one.id),
    );
    return toStatuses({
      statuses: kept.map(({ state }) => ({ context: 'job', status: WORDS[state] })),
    });
  });
});
