import { asPartial, fallbackOn, type Api } from '../api';
import { list, listMergeRequests, projectPath } from './api';
import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import {
  bestMatch,
  isOpen,
  mergeVerdict,
  NO_DETAILS,
  type Obstacle,
  type Pull,
  type Review,
} from '../pulls';
import type { PullFinder } from '../forge';

/** Each detail may need a token, or a newer or paid GitLab. */
const unlessHidden = fallbackOn([401, 403, 404], undefined);
const NOT_YET_CHECKED = /^(unchecked|checking|preparing|cannot_be_merged_re)/;
const OBSTACLES = new Map<string, Obstacle>([
  ['draft_status', 'draft'],
  ['conflict', 'conflicts'],
  ['ci_must_pass', 'checks'],
  ['ci_still_running', 'checks'],
  ['status_checks_must_pass', 'checks'],
  ['external_status_checks', 'checks'],
  ['security_policy_pipeline_check', 'checks'],
  ['not_approved', 'review'],
  ['code_owners_approval', 'review'],
  ['requested_changes', 'review'],
  ['discussions_not_resolved', 'threads'],
  ['need_rebase', 'behind'],
]);

/** These have nothing to do with checks. Any other status may, such as a security policy's. */
const OTHER_OBSTACLES = new Map([
  ['commits_status', 'a missing or empty source branch'],
  ['jira_association_missing', 'a missing Jira issue'],
  ['locked_lfs_files', 'locked files'],
  ['locked_paths', 'locked files'],
  ['merge_request_blocked', 'an open dependency'],
  ['merge_time', 'its scheduled time'],
  ['not_open', 'a merge in progress'],
  ['title_regex', 'a rule on titles'],
]);

/** GitLab names one obstacle itself. Before 15.6 it has no `detailed_merge_status`. */
function verdictOf({ state, conflicts }: Pull, mergeStatus: string): Partial<Pull> {
  if (state === 'queued') return {};
  const named = OBSTACLES.get(mergeStatus);
  const isAwaited = mergeStatus === 'approvals_syncing' || NOT_YET_CHECKED.test(mergeStatus);
  const obstacles = {
    draft: state === 'draft',
    conflicts: conflicts === true,
    ...(named && { [named]: true }),
  };
  const verdict = mergeVerdict(
    obstacles,
    mergeStatus && !isAwaited ? mergeStatus === 'mergeable' : undefined,
  );
  if (verdict.mergeable !== false) return isAwaited ? { awaited: 'clear' } : verdict;
  const otherObstacle = OTHER_OBSTACLES.get(mergeStatus);
  return { ...verdict, otherObstacle, hint: `its status is ${mergeStatus}` };
}

function stateOf(entry: unknown): Pull['state'] {
  const state = dig(entry, 'state');
  if (state === 'merged' || state === 'closed') return state;
  const inTrain = digText(entry, 'head_pipeline', 'ref')?.endsWith('/train');
  const hasEnded = /^(failed|canceled|skipped)$/.test(
    digText(entry, 'head_pipeline', 'status') ?? '',
  );
  if (inTrain && !hasEnded) return 'queued';
  return dig(entry, 'draft') === true ? 'draft' : 'open';
}

function conflictsIn(entry: unknown, mergeStatus: string): boolean | null {
  if (mergeStatus === 'conflict') return true;
  const statuses = [mergeStatus, digText(entry, 'merge_status') ?? ''];
  if (statuses.some((status) => NOT_YET_CHECKED.test(status))) return null;
  // `has_conflicts` is also true with no commits, or with a branch missing.
  const isEmpty = mergeStatus === 'commits_status' || dig(entry, 'changes_count') === null;
  return dig(entry, 'has_conflicts') === true && !isEmpty;
}

function read(entry: unknown) {
  const mergeStatus = digText(entry, 'detailed_merge_status') ?? '';
  const pull: Pull = {
    ...NO_DETAILS,
    number: digNumber(entry, 'iid'),
    title: digText(entry, 'title') ?? '',
    url: digText(entry, 'web_url') ?? '',
    state: stateOf(entry),
    conflicts: conflictsIn(entry, mergeStatus),
    head: digText(entry, 'sha') ?? '',
    ended: digTime(entry, 'merged_at') || digTime(entry, 'closed_at'),
  };
  return {
    pull,
    mergeStatus,
    source: digNumber(entry, 'source_project_id'),
    target: digNumber(entry, 'target_project_id'),
    hasReviewers: digList(entry, 'reviewers').length > 0,
    hasNotes: dig(entry, 'user_notes_count') !== 0,
  };
}

/** `approved` is also true when no rule applies and nobody has approved. */
function approvalIn(body: unknown): Review {
  if (digNumber(body, 'approvals_left') > 0) return 'required';
  if (digList(body, 'approved_by').length === 0) return null;
  return dig(body, 'approved') === false ? 'required' : 'approved';
}

/** How many entries of a list pass the test; undefined if the list is hidden. */
async function count(api: Api, path: string, test: (entry: unknown) => boolean) {
  return (await list(api, path, test).catch(unlessHidden))?.filter(Boolean).length;
}

const wantsChanges = (reviewer: unknown) => dig(reviewer, 'state') === 'requested_changes';
const isUnresolved = (discussion: unknown) =>
  digList(discussion, 'notes').some((note) => dig(note, 'resolvable') && !dig(note, 'resolved'));

const fetchIfOpen = (api: Api, base: string, pull: Pull | undefined) =>
  pull && isOpen(pull) ? pulls.byNumber(api, base, pull.number).catch(asPartial) : pull;

export const pulls: PullFinder = {
  async byNumber(api, base, number) {
    const path = `${projectPath(base)}/merge_requests/${number}`;
    const { pull, mergeStatus, hasReviewers, hasNotes } = await api.get(path, read);
    if (!isOpen(pull)) return pull;
    // `detailed_merge_status` names only the first obstacle.
    async function review(): Promise<Review> {
      if (mergeStatus === 'requested_changes') return 'changes_requested';
      if (hasReviewers && (await count(api, `${path}/reviewers`, wantsChanges))) {
        return 'changes_requested';
      }
      if (OBSTACLES.get(mergeStatus) === 'review') return 'required';
      return (await api.get(`${path}/approvals`, approvalIn).catch(unlessHidden)) ?? null;
    }
    const threads = hasNotes ? await count(api, `${path}/discussions`, isUnresolved) : 0;
    return {
      ...pull,
      review: await review(),
      threads: threads ?? null,
      ...verdictOf(pull, mergeStatus),
    };
  },

  async byCommit(api, base, commit) {
    const path = `/repository/commits/${commit}/merge_requests`;
    const all = await listMergeRequests(api, projectPath(base), path, read);
    const atCommit = all
      .map(({ pull }) => pull)
      .filter((pull) => isOpen(pull) && pull.head === commit);
    return fetchIfOpen(api, base, bestMatch(atCommit));
  },

  async byBranch(api, base, { path, id, branch, onlyOpen }) {
    const query = `source_branch=${encodeURIComponent(branch)}${onlyOpen ? '&state=opened' : ''}`;
    const all = await listMergeRequests(api, projectPath(base), `/merge_requests?${query}`, read);
    const ours = all.filter(({ source, target }) =>
      id ? source === id : path === base && source === target,
    );
    return fetchIfOpen(api, base, bestMatch(ours.map((one) => one.pull)));
  },
};
