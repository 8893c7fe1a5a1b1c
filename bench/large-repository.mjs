import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { which } from '../e2e/support/sandbox.mjs';
import { statusOf } from '../e2e/support/socket.mjs';
import { until } from '../e2e/support/until.mjs';
import { headToScreen } from './latency.mjs';
import {
  cpuMs,
  figure,
  forks,
  fullScreen,
  inSandbox,
  interleave,
  printTable,
  residentMiB,
  SCREEN,
  spread,
  timeToScreen,
} from './measure.mjs';

const TREES = [
  [100, 10],
  [30_000, 1500],
  [300_000, 20_000],
].filter(([files]) => files <= Number(process.env.BENCH_FILES ?? Infinity));
const EDITS = 6;
const IDLE_MS = 16_000;

const folderOf = (index) => `d${Math.floor(index / 100)}/e${index % 100}`;

async function makeTree(box, files, folders) {
  const repo = box.repo('repo');
  box.git(repo, 'config', 'gc.auto', '0');
  for (let i = 0; i < folders; i++) box.mkdir(`${repo}/${folderOf(i)}`);
  const fill = (count, text) => {
    for (let i = 0; i < count; i++) {
      fs.writeFileSync(`${repo}/${folderOf(i % folders)}/f${i}`, text);
    }
  };
  const commit = async () => {
    // git re-reads every file that is as new as the index, which no real repository has for long.
    await sleep(1100);
    box.git(repo, 'add', '-A');
    box.git(repo, 'commit', '-qm', 'many');
  };
  box.write(`${repo}/.gitignore`, 'build/\n*.o\n');
  fill(files, 'y');
  await commit();
  box.git(repo, 'branch', 'other');
  fill(Math.min(files, 10_000), 'x');
  await commit();
  return repo;
}

/** The CPU time of one run of a program, its children included. */
function costOf(box, repo, file, ...args) {
  const script = 'for i in 1 2 3 4 5; do "$@" >/dev/null; done; times';
  const output = execFileSync('bash', ['-c', script, 'bash', file, ...args], {
    cwd: repo,
    env: box.env,
  });
  const [user, system] = String(output)
    .split('\n')[1]
    .match(/[\d.]+(?=s)/g);
  return 200 * (Number(user) + Number(system));
}

function gitmuxCost(box, repo) {
  const path = process.env.BENCH_GITMUX ?? which('gitmux');
  return path ? figure(costOf(box, repo, path, repo)) : 'skipped';
}

/** Of one question to a gitstatusd that has seen the tree before. */
async function gitstatusdCost(box, repo) {
  const path = process.env.BENCH_GITSTATUSD ?? which('gitstatusd');
  if (!path) return 'skipped';
  const child = spawn(path, ['-s', '-1', '-u', '-1', '-d', '-1', '-c', '-1'], { env: box.env });
  const ask = () => (child.stdin.write(`id\x1f${repo}\x1e`), once(child.stdout, 'data'));
  await ask();
  await sleep(2000);
  const before = cpuMs(child.pid);
  for (let i = 0; i < 5; i++) await ask();
  return figure((cpuMs(child.pid) - before) / 5);
}

async function measure(box, [files, folders]) {
  const repo = await makeTree(box, files, folders);
  const status = costOf(box, repo, 'git', '--no-optional-locks', 'status', '--porcelain');
  const peers = [gitmuxCost(box, repo), await gitstatusdCost(box, repo)];
  fullScreen(box, '#{@git_branch} <#{@git_unstaged}:#{@git_untracked}>', { cwd: repo });
  const client = await box.attach(undefined, SCREEN);
  const showing = (text) => until(() => client.status().includes(text), 60_000);
  await showing('<0:0>');
  const [pid] = box.daemons();
  await sleep(20_000);

  const rest = { cpu: cpuMs(pid), forks: forks() };
  await sleep(IDLE_MS);
  const idle = `${figure(((cpuMs(pid) - rest.cpu) * 60_000) / IDLE_MS)} ms, ${forks() - rest.forks} processes`;
  const held = `${figure(residentMiB(pid))} MiB, ${figure((await statusOf(box)).file_watches)} watches`;

  const [times, before] = [[], cpuMs(pid)];
  for (let i = 0; i < EDITS; i++) {
    const index = (37 * i) % folders;
    const [path, fresh] = [`f${index}`, 'new'].map((name) => `${repo}/${folderOf(index)}/${name}`);
    for (const [text, act] of [
      ['<1:0>', () => fs.writeFileSync(path, 'edited')],
      ['<1:1>', () => fs.writeFileSync(fresh, '')],
      ['<0:1>', () => fs.writeFileSync(path, 'x')],
      ['<0:0>', () => fs.rmSync(fresh)],
    ]) {
      await sleep(700);
      times.push(await timeToScreen(client, text, act));
    }
  }
  const edit = (cpuMs(pid) - before) / times.length;

  /** The share of a core until all is right again, and how long after its end that is. */
  async function during(text, file, ...args) {
    await sleep(3000);
    const [began, cpu] = [performance.now(), cpuMs(pid)];
    await box.run(file, args, { cwd: repo });
    const ended = performance.now();
    await showing(text);
    const late = performance.now() - ended;
    await sleep(Math.max(0, 2000 - late));
    const seconds = figure((ended - began) / 1000);
    return `${figure((100 * (cpuMs(pid) - cpu)) / (performance.now() - began))}% over ${seconds} + 2 s; ${figure(late)} ms`;
  }
  // A quick compiler: 5,000 files a second, and one more at the very end.
  const build = (name, last) => [
    'node',
    '-e',
    `(async () => { for (let i = 0; i < 50000; i++) {
      const path = (${name})((${folderOf})(i % ${folders}), i);
      fs.mkdirSync(path.replace(/[^/]*$/, ''), { recursive: true });
      fs.writeFileSync(path, 'x');
      if (i % 50 === 0) await new Promise((done) => setTimeout(done, 8));
    } fs.writeFileSync('${last}', '') })()`,
  ];
  const checkout = await during(
    'other <1:0>',
    'sh',
    '-c',
    'git switch -q other && echo >> file.txt',
  );
  const builds = [
    await during(':1>', ...build((folder, i) => `build/${folder}/${i}`, 'a')),
    await during(':2>', ...build((folder, i) => `${folder}/${i}.o`, 'b')),
    await during(':50003>', ...build((folder, i) => `${folder}/${i}.new`, 'c')),
  ];
  const { head } = await interleave(7, { head: (round) => headToScreen(box, client, repo, round) });
  const share = `${figure(edit)}, ${(edit / status).toFixed(2)}×`;
  return [
    spread(times),
    spread(head),
    share,
    figure(status),
    ...peers,
    idle,
    held,
    ...builds,
    checkout,
  ];
}

const ROWS = [
  'an edit, a new file or a revert, to the screen, ms',
  'HEAD to the screen, ms',
  'CPU ms for one edit, and beside `git status`',
  'CPU ms for one `git status`',
  'the same for gitmux',
  'the same for gitstatusd',
  'idle, a minute',
  'the daemon holds',
  '50,000 files in an ignored folder: of a core; late by',
  '50,000 ignored files among the tracked',
  '50,000 untracked files among them',
  'a checkout of 10,000',
];

export async function largeRepository() {
  const columns = [];
  for (const tree of TREES) columns.push(await inSandbox((box) => measure(box, tree)));
  printTable(
    ['files, folders', ...TREES.map((tree) => tree.map(figure).join(', '))],
    ROWS.map((name, row) => [name, ...columns.map((column) => column[row])]),
  );
}
