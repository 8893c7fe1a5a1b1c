import { SHELL_VARIABLES } from '../../../streams/system/shell-variables';

/** A quicker command is not reported, so `mark.after` cannot be less. */
export const LEAST_MS = 500;
/** The words before a command's name. */
export const PREFIXES =
  'sudo time env command exec nohup nice clear export do while until if then'.split(' ');
/** Commands that only prepare for the one that takes the time. */
export const PRELUDES = ['cd', 'pushd', 'source', 'for'];

/** A variable counts only while it is exported, since no tool would see it otherwise. */
export const REPORTED = ['KUBECONFIG', ...SHELL_VARIABLES];
