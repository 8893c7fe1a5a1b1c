import { isKnown, SOME_TEXT } from '../values';
import { parseFlags, type Rule } from './flags';

/** Commands that only print: the names that people use for each, and its flags. */
const QUESTIONS = [
  { name: 'show-options', as: /^show(?:-options?)?$/, flags: 'gqvwspAt:' },
  { name: 'show-window-options', as: /^show(?:w|-window-options?)$/, flags: 'gvt:' },
  { name: 'show-environment', as: /^show(?:env|-environment)$/, flags: 'gst:' },
  { name: 'display-message', as: /^display(?:-message)?$/, flags: 'pF:t:' },
  { name: 'list-sessions', as: /^(?:ls|list-sessions?)$/, flags: 'F:f:' },
  { name: 'list-windows', as: /^(?:lsw|list-windows?)$/, flags: 'aF:f:t:' },
  { name: 'list-panes', as: /^(?:lsp|list-panes?)$/, flags: 'asF:f:t:' },
];

/** A job, an expansion that may hide one, what differs for statusd's own client, and a second command. */
const NOT_THE_SAME = /#\(|[{;][ET][;:]|client_|;$/;

export const tmux: Rule = ([first, ...args], { variable, variableNames }) => {
  const question = QUESTIONS.find(({ as }) => isKnown(first) && as.test(first));
  // With this variable, tmux would answer for that pane.
  if (!question || variable('TMUX_PANE') !== '' || !variableNames.includes('TMUX')) {
    return undefined;
  }
  const { name, flags } = question;
  // Any option's value is in the list of them all.
  const isAnyOption = name === 'show-options' && args.at(-1) === SOME_TEXT;
  const words = isAnyOption ? args.slice(0, -1) : args;
  const call = parseFlags(words, `+${flags}`);
  if (!call || !words.every(isKnown) || words.some((one) => NOT_THE_SAME.test(one))) {
    return undefined;
  }
  // Any other target may be relative to the current one, which is not the same for statusd.
  if (call.valuesOf('t').some((target) => !/^[$@%]\d+$|^[^:.]+:/.test(String(target)))) {
    return undefined;
  }
  if (name === 'display-message' && !call.has('p')) return undefined;
  return [{ kind: 'tmux', command: [name, ...words] }];
};
