import * as v from 'valibot';
import { AFTER_PUSH, between, isIdle, MINUTE, type PollTiming } from './timing';
import type { Resource } from './resource';
import { projectKey, type Revision } from '../forge';
import { findPull } from '../find-pull';
import { isOpen, pullSchema, type Pull } from '../pulls';

/** Limits an idle day to about 70 requests, however many a poll takes. */
const IDLE_MS_PER_REQUEST = 20 * MINUTE;
/** A pull request tends to be opened soon after a push. */
const AFTER_PUSH_MS = 15_000;

interface Result {
  pull: Pull | null;
}

function maxAge({ pull }: Result, timing: PollTiming): number {
  const { ttl, unchangedFor, sincePush, cost } = timing;
  if (sincePush < AFTER_PUSH.lasts) return Math.min(ttl, AFTER_PUSH_MS);
  if (isIdle(timing)) return between(ttl, unchangedFor, IDLE_MS_PER_REQUEST * cost);
  return between(ttl, unchangedFor / 2, (pull && isOpen(pull) ? 4 : 10) * ttl);
}

/** The same for every commit on a branch. Undefined where there is no branch to ask about. */
export function pullResource(revision: Revision, ttl: number): Resource<Result> | undefined {
  const { projects, heads, pull } = revision;
  if (!pull && heads.length === 0) return undefined;
  const subjects = pull
    ? [projectKey(pull.project), pull.number]
    : heads.flatMap(({ project, branch, tracked }) => [projectKey(project), branch, tracked]);
  return {
    topic: 'pr',
    keys: [['pr', ...projects.map(projectKey), ...subjects].join(' ')],
    hosts: (pull ? [pull] : heads).map(({ project }) => project.host),
    ttl,
    schema: () => v.object({ pull: v.nullable(pullSchema()) }),
    fetch: async (requester) => ({ pull: await findPull(requester, revision) }),
    maxAge,
  };
}
