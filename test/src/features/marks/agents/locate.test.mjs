import { expect, test } from 'vitest';
import { paneOfPrompt } from '../../../../../src/features/marks/agents/locate';

const PROMPT = ['› fix the', '  login page'];
const pane = (state, screen, session) => ({ match: { state }, screen, session });

test.for([
  ['the one that shows it', [pane('working', ['› other']), pane('working', PROMPT)], 1],
  ['not one at rest', [pane('ended', PROMPT)], undefined],
  ['none, if it was typed elsewhere', [pane('working', ['› other'])], undefined],
  ['none, if two show it', [pane('working', PROMPT), pane('working', PROMPT)], undefined],
  [
    "not one in another session's turn",
    [pane('working', PROMPT, { id: 'other', isWorking: true }), pane('working', PROMPT)],
    1,
  ],
  ['its own, where a long prompt has scrolled', [pane('working', [], { id: 'mine' })], 0],
  [
    'another, after it was resumed there',
    [pane('ended', PROMPT, { id: 'mine' }), pane('working', PROMPT)],
    1,
  ],
])('the pane of a prompt is %s', async ([, panes, expected]) => {
  const candidates = panes.map((one, id) => ({ ...one, id }));
  const event = { session: 'mine', text: 'fix the login page' };
  const found = await paneOfPrompt(event, candidates, async (id) => panes[id].screen);
  expect(found?.id).toBe(expected);
});
