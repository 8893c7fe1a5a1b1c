/** The latest review of each reviewer who may write, apart from comments. */
export function opinionsOf({ reviews }) {
  const opinions = reviews.filter(({ state }) => state !== 'COMMENTED');
  return [...new Map(opinions.map((one) => [one.by, one])).values()].filter(
    ({ outsider }) => !outsider,
  );
}

/** Which of a project's rules a pull request does not meet. */
export function unmetRules({ rules = {}, commits }, pull) {
  const onMerge = commits[pull.mergeCommit];
  const { runs = [], statuses = [] } = onMerge ?? commits[pull.sha] ?? {};
  const passed = [...runs, ...statuses]
    .filter((check) => [check.conclusion, check.state, check.status].includes('success'))
    .map((check) => check.name ?? check.context);
  const saying = (wanted) => opinionsOf(pull).filter(({ state }) => state === wanted).length;
  return {
    checks: rules.checks?.some((name) => !passed.includes(name)),
    review:
      saying('APPROVED') < rules.approvals ||
      (rules.approvals > 0 && saying('CHANGES_REQUESTED') > 0) ||
      rules.codeOwners,
    threads: rules.threads && pull.threads.includes(false),
    behind: rules.upToDate && pull.behind,
  };
}

/** GitHub's `mergeStateStatus`. */
export function mergeState(project, pull) {
  if (pull.conflicts !== false) return pull.conflicts ? 'DIRTY' : 'UNKNOWN';
  const { behind, ...others } = unmetRules(project, pull);
  if (behind) return 'BEHIND';
  return Object.values(others).some(Boolean) ? 'BLOCKED' : 'CLEAN';
}
