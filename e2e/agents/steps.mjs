import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { soon } from '../support/test.mjs';
import { Desk } from './desk.mjs';

const ESCAPE = '\x1b';

/**
 * Takes an agent through a day's steps, in order. `finished` and `failed` are the marks that it
 * can get after a turn that worked and one that did not.
 */
export function describeSteps(agent, name, { hooks, conf, finished, failed, misses = [] }) {
  describe(`${agent}, ${name}`, () => {
    let desk;
    beforeAll(async () => {
      desk = await Desk.open(agent, { hooks, conf });
      await desk.start();
    });
    afterAll(() => desk.close());

    function step(title, run) {
      (misses.includes(title) ? test.fails : test)(title, async ({ onTestFailed }) => {
        onTestFailed(() => console.log(desk.box.tmux('capture-pane', '-p', '-t', ':1')));
        await run();
      });
    }
    async function waitsWith(keyword, detail) {
      (await desk.ask(1, keyword))();
      await desk.keeps(1, 'waiting');
      expect(await desk.mark(1)).toMatchObject({ agent, detail: hooks ? detail : null });
      await desk.goTo(1);
    }
    async function restart() {
      await desk.goTo(1);
      await desk.start({ isNew: false });
    }

    step('a prompt', async () => {
      (await desk.ask(1, 'DO_ANSWER'))();
      await desk.keeps(1, finished);
      const task = agent === 'codex' ? 'Mock task' : hooks ? 'DO_ANSWER for me' : null;
      expect(await desk.mark(1)).toMatchObject({ agent, task });
    });

    step('a long answer', async () => {
      const finish = await desk.ask(1, 'DO_WRITE');
      await desk.keeps(1, 'working', 18_000);
      finish();
      await desk.shows(1, finished);
    });

    step('a silent command', async () => {
      (await desk.ask(1, 'DO_SLEEP'))();
      await desk.keeps(1, 'working', 27_000);
      await desk.shows(1, finished);
    });

    step('approve', async () => {
      await waitsWith('DO_TOUCH', 'touch made && sleep 6');
      // A visit is no answer.
      await desk.goTo(0);
      await desk.keeps(1, 'waiting');
      await desk.goTo(1);
      await desk.press('\r');
      await desk.goTo(0);
      await desk.shows(1, 'working', 4000);
      await desk.shows(1, finished);
    });

    step('refuse', async () => {
      await waitsWith('DO_TOUCH', 'touch made && sleep 6');
      await desk.press(ESCAPE);
      await desk.keeps(1, '');
    });

    step('Escape', async () => {
      const finish = await desk.ask(1, 'DO_WRITE');
      await desk.goTo(1);
      await desk.press(...(agent === 'opencode' ? [ESCAPE, ESCAPE] : [ESCAPE]));
      await desk.keeps(1, '');
      finish();
    });

    step('a model error', async () => {
      (await desk.ask(1, 'DO_FAIL'))();
      await desk.keeps(1, failed);
      (await desk.ask(1, 'DO_STUMBLE'))();
      await desk.keeps(1, failed);
    });

    step('a question', async () => {
      await desk.goTo(1);
      // Codex asks only in Plan mode.
      const mode = agent === 'codex' ? ['\x1b[Z'] : [];
      await desk.press(...mode);
      await waitsWith('DO_ASK', 'Which colour?');
      await desk.press('\r');
      await desk.sees('Noted');
      await desk.settles(1);
      await desk.press(...mode);
    });

    step('a sub-agent that works', async () => {
      const started = Date.now();
      (await desk.ask(1, 'DO_DELEGATE'))();
      await desk.keeps(1, 'working', 9000).catch(async (error) => {
        // The next step needs the sub-agent to be gone.
        await desk.keeps(1, desk.state(1), started + 18_000 - Date.now());
        throw error;
      });
      await desk.shows(1, finished);
    });

    step('a sub-agent that asks', async () => {
      await waitsWith('DO_ESCALATE', 'touch made');
      await desk.press('\r');
      await desk.settles(1);
    });

    step('a kill while working', async () => {
      const finish = await desk.ask(1, 'DO_WRITE');
      desk.kill(1);
      await desk.shows(1, '');
      // Codex's server goes on with the turn, and runs its hooks.
      finish();
      await desk.keeps(1, '');
    });

    step('a kill while waiting', async () => {
      await restart();
      await waitsWith('DO_TOUCH', 'touch made && sleep 6');
      await desk.goTo(0);
      desk.kill(1);
      await desk.keeps(1, '');
    });

    step('exit', async () => {
      await restart();
      await desk.press(agent === 'opencode' ? '/exit' : '/quit', '\r');
      await desk.goTo(0);
      await soon(() => desk.box.option('pane_current_command', ':1')).toBe('sh');
      await desk.keeps(1, '');
    });
  });
}
