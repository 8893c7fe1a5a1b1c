import * as v from 'valibot';
import { hasStatus, PARTIAL } from '../api';
import { AFTER_PUSH, between, isIdle, MINUTE, type PollTiming } from './timing';
import type { Resource } from './resource';
import { projectKey, type Revision } from '../forge';
import { findPull, USUAL_DEFAULT } from '../find-pull';
import { holdOf, isOpen, pullSchema, withLastVerdict, type Pull } from '../pulls';

/** Limits an idle day to about 50 requests, however many a poll takes. */
const IDLE_MS_PER_REQUEST = 30 * MINUTE;
/** A pull request tends to be opened soon after a push. */
const AFTER_PUSH_MS = 15_000;

export interface PullResult {
  pull: Pull | null;
  /** Pull requests are switched off (404), or could not all be read. */
  refusal?: { status: number; message: string };
}

const schema = () =>
  v.object({
    pull: v.nullable(pullSchema()),
    refusal: v.optional(v.object({ status: v.number(), message: v.string() })),
  });

/** `main` in a clone of one project seldom gets a pull request. */
const isTrunk = ({ projects, heads }: Revision) =>
  projects.length === 1 && heads.length === 1 && USUAL_DEFAULT.test(heads[0]?.branch ?? '');

function maxAge({ pull }: PullResult, timing: PollTiming, revision: Revision): number {
  const { ttl, unchangedFor, sincePush, sinceActivity, cost } = timing;
  if (sincePush < AFTER_PUSH.lasts) return Math.min(ttl, AFTER_PUSH_MS);
  if (isIdle(timing)) return between(ttl, unchangedFor, IDLE_MS_PER_REQUEST * cost);
  if (!pull && isTrunk(revision)) return between(4 * ttl, 2 * unchangedFor, 10 * ttl);
  if (pull?.mergeChecks?.some(({ state }) => state === 'pending')) return ttl;
  // No check will report the end of this hold, so only a poll can notice it.
  if (pull && holdOf(pull) && !pull.blockedBy && sinceActivity < 4 * ttl) return ttl;
  return between(ttl, unchangedFor / 2, (pull && isOpen(pull) ? 4 : 10) * ttl);
}

/** It is cached by branch, so a new commit needs no request. */
export function pullResource(revision: Revision, ttl: number): Resource<PullResult> {
  const { projects, heads, pull, commit } = revision;
  const subjects = pull
    ? [projectKey(pull.project), pull.number]
    : heads.flatMap(({ project, branch, tracked }) => [projectKey(project), branch, tracked]);
  const asked = pull
    ? [pull.project]
    : heads.length > 0
      ? heads.map((head) => head.project)
      : projects;
  return {
    topic: 'pr',
    keys: [
      ['pr', ...projects.map(projectKey), ...(subjects.length > 0 ? subjects : [commit])].join(' '),
    ],
    variant: commit,
    hosts: asked.map(({ host }) => host),
    ttl,
    schema,
    async fetch(requester, previous) {
      try {
        const found = await findPull(requester, revision);
        return { pull: found ? withLastVerdict(found, previous?.pull) : null, refusal: undefined };
      } catch (error) {
        if (previous?.pull || !hasStatus(error, 403, 404, PARTIAL)) throw error;
        return { pull: null, refusal: { status: error.status, message: error.message } };
      }
    },
    maxAge: (result, timing) => maxAge(result, timing, revision),
    // An earlier version stored it, without the rules of its base.
    mustRevalidate: (result) => result.pull !== null && isOpen(result.pull) && !result.pull.base,
  };
}
