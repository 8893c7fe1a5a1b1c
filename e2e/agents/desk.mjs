import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { Sandbox } from '../support/sandbox.mjs';
import { until } from '../support/until.mjs';
import { AGENTS, install } from './agents.mjs';
import { Model } from './model.mjs';

/** The agents take keys that come faster than this for a paste. */
const TYPING_MS = 700;
const START_MS = 90_000;

/** A user at a tmux client. Window 0 has a shell, and each agent gets a window of its own. */
export class Desk {
  static async open(agent, { hooks, conf = 'set -g focus-events on', config = '' }) {
    const desk = Object.assign(new Desk(), { agent, box: new Sandbox() });
    const { box } = desk;
    desk.model = await new Model().listen();
    desk.project = box.repo('shop');
    install(box, agent, desk.model, desk.project);
    box.config(config);
    if (typeof hooks === 'function') hooks(box);
    else if (hooks) await box.statusd(['setup', '--agent', agent, '--yes']);
    box.server('#{W:#I:#{@mark_window} }', { conf: `set -g escape-time 10\n${conf}` });
    desk.client = await box.attach(undefined, { rows: 40 });
    return desk;
  }

  /** Starts the agent in a new window, or again in the current one. Gives its window's index. */
  async start({ isNew = true } = {}) {
    const { box, client, agent } = this;
    if (isNew) box.tmux('new-window', '-c', this.project);
    // A killed agent leaves the terminal in its own modes.
    if (!isNew) box.tmux('respawn-pane', '-k', '-c', this.project);
    client.type(`${agent}\r`);
    const ready = new RegExp(`${AGENTS[agent].ready}|need review`);
    if ((await this.sees(ready)) === 'need review') {
      await this.press('\x1b[B', '\r');
      await this.sees(AGENTS[agent].ready);
    }
    return Number(box.tmux('display', '-p', '#{window_index}'));
  }

  async sees(text) {
    return (
      await until(() => this.box.tmux('capture-pane', '-p').match(text) ?? false, START_MS)
    )[0];
  }

  async press(...keys) {
    for (const key of keys) {
      await sleep(TYPING_MS);
      this.client.type(key);
    }
  }

  async goTo(window) {
    await this.press(`\x02${window}`);
    await until(() => this.box.tmux('display', '-p', '#{window_index}') === `${window}`);
  }

  /** Gives a prompt and leaves the window. The model answers once the result is called. */
  async ask(window, keyword) {
    const release = this.model.hold(keyword);
    await this.goTo(window);
    await this.press(`${keyword} for me`, '\r');
    await this.shows(window, 'working');
    await this.goTo(0);
    return release;
  }

  /** From the status line, since `mark list` would force a fresh reading. */
  state(window) {
    return new RegExp(`${window}:(\\w*)`).exec(this.client.status())?.[1];
  }

  /** Waits for a state. On the way, the window must not pass for done. */
  async shows(window, state, timeout = 20_000) {
    const seen = new Set();
    const read = () => (seen.add(this.state(window)), this.state(window));
    const first = read();
    await expect.poll(read, { timeout, interval: 20 }).toBe(state);
    if (state !== 'done' && first !== 'done') expect(seen).not.toContain('done');
  }

  /** Waits until a turn that the user watches is over, and its mark has gone. */
  async settles(window) {
    await expect.poll(() => this.state(window), { timeout: 10_000 }).toBe('');
  }

  /** The bounded wait for a state not to change. */
  async keeps(window, state, ms = 4500) {
    await this.shows(window, state);
    for (const end = Date.now() + ms; Date.now() < end; await sleep(50)) {
      expect(this.state(window)).toBe(state);
    }
  }

  async mark(window) {
    const marks = JSON.parse((await this.box.statusd(['mark', 'list', '--json'])).stdout);
    return marks.find((mark) => mark.window === `main:${window}`);
  }

  /** Kills the job in a window's foreground. */
  kill(window) {
    const shell = this.box.tmux('display', '-p', '-t', `:${window}`, '#{pane_pid}');
    const group = readFileSync(`/proc/${shell}/stat`, 'utf8').split(') ')[1].split(' ')[5];
    process.kill(-Number(group), 'SIGKILL');
  }

  async close() {
    await this.box.destroy();
    this.model.close();
  }
}
