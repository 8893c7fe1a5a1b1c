import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Forge } from '../e2e/support/forge.mjs';
import { TMUX } from '../e2e/support/sandbox.mjs';
import { openSocket } from '../e2e/support/socket.mjs';
import { until } from '../e2e/support/until.mjs';
import { project } from './contenders.mjs';
import {
  fullScreen,
  inSandbox,
  interleave,
  printTable,
  ratio,
  SCREEN,
  spread,
  timeToScreen,
} from './measure.mjs';

const SAMPLES = 15;

/** A pause of uneven length, so that samples fall anywhere in tmux's one-second cycle. */
const pause = (round) => sleep(300 + ((round * 173) % 400));

/** Moves HEAD as git does, by rename, to a branch that exists. */
export async function headToScreen(box, client, repo, round) {
  const branch = `moved${round}x`;
  box.git(repo, 'branch', branch);
  await pause(round);
  return timeToScreen(client, branch, () =>
    box.write(`${repo}/.git/HEAD`, `ref: refs/heads/${branch}\n`),
  );
}

function changes(box, forge) {
  box.config(forge.section());
  const repo = project(box, forge);
  fullScreen(box, `#{@git} #{@ci} #{@x} #{@mark} #{@bare} #(cat ${box.write('file', 'none\n')})`, {
    cwd: repo,
  });
  return box.attach(undefined, SCREEN).then(async (client) => {
    await until(() => client.status().includes('✓1'));
    const daemon = await openSocket(box);
    const control = spawn(TMUX, ['-S', box.socket, '-C', 'attach', '-f', 'no-output,ignore-size'], {
      env: box.env,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    const timed = (word, act) => async (round) => (
      await pause(round),
      timeToScreen(client, `${word}${round}x`, () => act(`${word}${round}x`))
    );
    const slow = await interleave(5, { cat: timed('file', (text) => box.write('file', text)) });
    box.tmux('set', '-g', 'status-right', '[#{@git} #{@ci} #{@x} #{@mark} #{@bare}]');
    return interleave(SAMPLES, {
      head: (round) => headToScreen(box, client, repo, round),
      put: timed('put', (data) => daemon.request({ op: 'put', key: 'x', data })),
      mark: timed('mark', (text) =>
        daemon.request({ op: 'mark', state: 'waiting', text, pane: '%0' }),
      ),
      set: timed('set', (text) => control.stdin.write(`set -g @bare ${text}\n`)),
    }).then((quick) => ({ ...quick, ...slow }));
  });
}

async function headAlone(box) {
  const repo = box.repo('repo');
  fullScreen(box, '#{@git}', { cwd: repo });
  const client = await box.attach(undefined, SCREEN);
  await until(() => client.status().includes('main'));
  return (await interleave(SAMPLES, { times: (round) => headToScreen(box, client, repo, round) }))
    .times;
}

async function cd(box, hooked) {
  fullScreen(box, '#{@git_branch}', { shell: 'bash --norc' });
  const client = await box.attach(undefined, SCREEN);
  client.type(`${hooked ? 'eval "$(statusd init bash)"; ' : ''}echo ready$?\r`);
  await until(() => client.text().includes('ready0'));
  const { times } = await interleave(SAMPLES, {
    async times(round) {
      client.type(`cd ${box.repo(`r${round}`, { branch: `there${round}x` })}`);
      await pause(round);
      return timeToScreen(client, `there${round}x`, () => client.type('\r'));
    },
  });
  return times;
}

async function starts(box) {
  fullScreen(box, '#{@memory} #{@cpu}', { start: false });
  let client = await box.attach(undefined, SCREEN);
  const env = { TMUX: box.tmux('display', '-p', '#{socket_path},#{pid},0') };
  const start = (word) => async () => {
    await box.statusd(['stop']);
    await sleep(200);
    return timeToScreen(client, word, () => box.statusd(['start'], { env }));
  };
  return interleave(SAMPLES, {
    async node() {
      await sleep(300);
      const began = performance.now();
      await box.run('node', ['-e', '0']);
      return performance.now() - began;
    },
    first: start('MEM'),
    cpu: start('CPU'),
    async wake() {
      await sleep(400);
      await client.detach();
      await sleep(400);
      client = box.terminal(TMUX, ['-S', box.socket, 'attach'], SCREEN);
      client.detach = () => (client.type('\x02d'), client.exited);
      return timeToScreen(client, 'CPU', () => {});
    },
  });
}

export async function latency() {
  const forge = await new Forge().listen();
  const { head, put, mark, set, cat } = await inSandbox((box) => changes(box, forge));
  const { node, first, cpu, wake } = await inSandbox(starts);
  printTable(
    ['to the screen, from', 'ms', 'compared'],
    [
      ['a change of the file behind `#(cat)`', spread(cat), ''],
      ['a change of HEAD', spread(await inSandbox(headAlone)), ''],
      ['a change of HEAD, with `#{@ci}`', spread(head), ''],
      ['a bare `set -g` on a control client', spread(set), ''],
      ['a `put` on the socket', spread(put), `${ratio(put, set)} the bare \`set -g\``],
      ['a `mark` on the socket', spread(mark), ''],
      ['`cd`', spread(await inSandbox((box) => cd(box, false))), ''],
      ['`cd`, with `statusd init`', spread(await inSandbox((box) => cd(box, true))), ''],
      ['`start`, to the first value', spread(first), `${ratio(first, node)} \`node -e 0\``],
      ['`start`, to the CPU figure', spread(cpu), `${ratio(cpu, node)} \`node -e 0\``],
      ['`attach` while parked, to the CPU figure', spread(wake), ''],
    ],
  );
  forge.close();
}
