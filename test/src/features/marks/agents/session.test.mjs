import { expect, test } from 'vitest';
import { eventIn } from '../../../../../src/cli/agents/hook-input';
import { afterEvent, settle } from '../../../../../src/features/marks/agents/session';

/**
 * Gives the mark after each step. A step is a hook's name and input, or what the pane shows 2 s
 * later: a state of its title, `silent` or `answered`.
 */
function story(agent, ...steps) {
  let [session, title, now] = [undefined, undefined, 0];
  return steps.map((step) => {
    if (Array.isArray(step)) {
      session = afterEvent(session, eventIn(agent, step[1] ?? {}, step[0]), now);
    } else {
      now += step === 'much later' ? 600_000 : 2000;
      if (/^(working|waiting|ended)$/.test(step)) title = { program: agent, state: step };
    }
    const silence = step === 'silent' ? 15_000 : 0;
    const next = settle(session, { now, title, silence, isAnswered: () => step === 'answered' });
    session = next.session;
    return [next.mark?.state, next.mark?.detail].filter(Boolean).join(' ');
  });
}
const PROMPT = ['UserPromptSubmit', { prompt: 'fix the\nlogin page' }];
const STOP = ['Stop'];
const bash = (command, more) => ({ tool_name: 'Bash', tool_input: { command }, ...more });
const HELPER = { agent_id: 'a1' };

test.for([
  [
    'a result waits for the title, and is given once',
    'codex',
    [PROMPT, 'working', STOP, 'ended', 'ended'],
    ['working', 'working', 'working', 'done', ''],
  ],
  [
    'an end with no hook is an error for Codex',
    'codex',
    [PROMPT, 'working', 'ended', 'ended'],
    ['working', 'working', 'working', 'failed'],
  ],
  [
    'but may be an interrupt for Gemini CLI',
    'gemini',
    [['BeforeAgent'], 'working', 'ended', 'ended'],
    ['working', 'working', 'working', 'ended'],
  ],
  [
    'an interrupt is no result',
    'codex',
    [PROMPT, 'working', 'ended', ['Interrupt'], 'ended'],
    ['working', 'working', 'working', '', ''],
  ],
  [
    'an answer with no text is an error',
    'gemini',
    [['BeforeAgent'], ['AfterAgent', { prompt_response: '[no response text]' }]],
    ['working', 'failed'],
  ],
  [
    'the title says when a question is open, and the hook what it is',
    'codex',
    [PROMPT, 'working', ['PermissionRequest', bash('rm x')], 'waiting', 'working', 'waiting'],
    ['working', 'working', 'working', 'waiting rm x', 'working', 'waiting'],
  ],
  [
    "a turn's end leaves its sub-agent's question, and is done only with the sub-agent",
    'codex',
    [
      ...[PROMPT, 'working', ['SubagentStart', HELPER], ['PermissionRequest', bash('ls', HELPER)]],
      ...['waiting', STOP, 'ended', ['SubagentStop', HELPER]],
    ],
    ['working', 'working', 'working', 'working', 'waiting ls', 'waiting ls', 'working', 'done'],
  ],
  [
    'a sub-agent that never reports is no success',
    'codex',
    [PROMPT, 'working', ['SubagentStart', HELPER], STOP, 'ended', 'much later'],
    ['working', 'working', 'working', 'working', 'working', 'ended'],
  ],
  [
    'a tool that ends does not answer the question of another',
    'claude',
    [
      ['PermissionRequest', bash('a')],
      ['PostToolUse', bash('b')],
      'silent',
      ['PostToolUse', bash('a')],
    ],
    ['waiting a', 'waiting a', 'waiting a', 'working'],
  ],
  [
    'with no title, a key answers and silence ends the work',
    'claude',
    [
      ['PermissionRequest', { tool_name: 'Edit', tool_input: { file_path: 'a.ts' } }],
      'answered',
      'silent',
      STOP,
    ],
    ['waiting Edit a.ts', 'working', '', 'done'],
  ],
  [
    'a sub-agent in the background keeps a turn going, and a shell does not',
    'claude',
    ['subagent', 'shell'].map((type) => [
      'Stop',
      { background_tasks: [{ type, status: 'running' }] },
    ]),
    ['working', 'done'],
  ],
  [
    "a sub-agent's question outlasts its parent's turn",
    'claude',
    [['PermissionRequest', bash('ls', HELPER)], STOP, ['SubagentStop', HELPER]],
    ['waiting ls', 'waiting ls', 'done'],
  ],
  [
    'opencode reports everything itself',
    'opencode',
    [
      PROMPT,
      'silent',
      ['PermissionRequest', bash('ls')],
      'answered',
      ['StopFailure', { error: 'no' }],
    ],
    ['working', 'working', 'waiting ls', 'waiting ls', 'failed no'],
  ],
])('%s', ([, agent, steps, marks]) => {
  expect(story(agent, ...steps)).toEqual(marks);
});

test('the task is the last prompt that says something, on one line', () => {
  const after = (session, prompt) =>
    afterEvent(session, eventIn('claude', { prompt }, 'UserPromptSubmit'), 0);
  const first = after(undefined, 'fix the\n\x1b[2Jlogin');
  expect(
    [first, after(first, 'go on'), after(first, 'now add tests')].map(({ task }) => task),
  ).toEqual(['fix the [2Jlogin', 'fix the [2Jlogin', 'now add tests']);
});
