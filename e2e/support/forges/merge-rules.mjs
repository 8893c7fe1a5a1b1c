/** The latest review of each reviewer who may write, apart from comments. */
export function opinionsOf({ reviews }) {
  const opinions = reviews.filter(({ state }) => state !== 'COMMENTED');
  return [...new Map(opinions.map((one) => [one.by, one])).values()].filter(
    ({ outsider }) => !outsider,
  );
}

const COUNTED_EVENTS = /^(push|pull_request(_review|_target)?|deployment(_status)?)$/;
const hasPassed = (check) =>
  /success|skipped|neutral/.test([check.conclusion, check.state, check.status].join());

/** Those of the test merge commit if it has any, and else of the head. */
function checksOf({ commits }, pull) {
  const {
    runs = [],
    statuses = [],
    workflows = [],
  } = commits[pull.mergeCommit] ?? commits[pull.sha] ?? {};
  const isCounted = ({ check_suite }) =>
    workflows.every(
      (run) => run.check_suite_id !== check_suite.id || COUNTED_EVENTS.test(run.event),
    );
  return [...runs.filter(isCounted), ...statuses];
}

/** Which of a project's rules a pull request does not meet. */
export function unmetRules(project, pull) {
  const { rules = {} } = project;
  const passed = checksOf(project, pull)
    .filter(hasPassed)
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
    other: rules.other !== undefined,
  };
}

/** GitHub's `mergeStateStatus`. */
export function mergeState(project, pull) {
  if (pull.mergeState) return pull.mergeState;
  if (pull.conflicts !== false) return pull.conflicts ? 'DIRTY' : 'UNKNOWN';
  const { behind, ...others } = unmetRules(project, pull);
  if (behind) return 'BEHIND';
  if (Object.values(others).some(Boolean)) return 'BLOCKED';
  return checksOf(project, pull).every(hasPassed) ? 'CLEAN' : 'UNSTABLE';
}
