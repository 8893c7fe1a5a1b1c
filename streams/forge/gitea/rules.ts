import { dig, digList, digNumber, digText } from '../../text/json';
import { encodePath, fallbackOn, repoPath, type Api } from '../api';
import type { RequiredCheck } from '../required';

/** The part of a branch's protection that only the repository's administrators may read. */
const toOptions = (body: unknown) => ({
  ignoresStale: dig(body, 'ignore_stale_approvals') === true,
  blocksOnRejection: dig(body, 'block_on_rejected_reviews') === true,
  blocksOnRequests: dig(body, 'block_on_official_review_requests') === true,
  blocksWhenBehind: dig(body, 'block_on_outdated_branch') === true,
  /** It depends on signatures or on the changed files, which statusd does not read. */
  hasOtherConditions:
    dig(body, 'require_signed_commits') === true ||
    digText(body, 'protected_file_patterns') !== undefined,
});
export type Options = ReturnType<typeof toOptions>;

export interface Rules {
  required: RequiredCheck[];
  approvals: number;
  /** Undefined if the token may not read them. */
  options?: Options;
}

function toBranch(body: unknown) {
  if (typeof dig(body, 'protected') !== 'boolean') return undefined;
  const patterns = digList(body, 'status_check_contexts').map(String);
  // With no pattern, there must be a status and all must pass.
  const names = patterns.length > 0 ? patterns : ['*'];
  return {
    required:
      dig(body, 'enable_status_check') === true
        ? names.map((name) => ({ name, isGlob: true }))
        : [],
    approvals: digNumber(body, 'required_approvals'),
    isProtected: dig(body, 'protected') === true,
    ruleName: digText(body, 'effective_branch_protection_name'),
  };
}

/** Undefined if the token may not read the branch. */
export function fetchRules(api: Api, project: string, name: string): Promise<Rules | undefined> {
  const repo = repoPath(project);
  const unlessHidden = fallbackOn([403, 404], undefined);
  return api.cached(`rules ${repo} ${name}`, async () => {
    const branch = await api
      .get(`${repo}/branches/${encodePath(name)}`, toBranch)
      .catch(unlessHidden);
    if (!branch?.isProtected) return branch && { ...branch, options: toOptions(undefined) };
    if (!branch.ruleName) return branch;
    const path = `${repo}/branch_protections/${encodeURIComponent(branch.ruleName)}`;
    return { ...branch, options: await api.get(path, toOptions).catch(unlessHidden) };
  });
}
