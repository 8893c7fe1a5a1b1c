import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { CLI } from '../e2e/support/sandbox.mjs';
import { socketOf } from '../e2e/support/socket.mjs';
import { until } from '../e2e/support/until.mjs';
import { inSandbox, interleave, printTable, ratio, spread } from './measure.mjs';

const TRIPS = 2000;
const BARE_CLIENT = `
  const socket = require('net').connect(process.argv[2], () => socket.write('{"v":1,"op":"list"}\\n'));
  socket.on('data', () => process.exit());`;

/** Gives a function that measures the mean round trip of one line, in microseconds. */
async function roundTrips(path, line) {
  const socket = await until(async () => {
    const attempt = connect(path);
    await once(attempt, 'connect');
    return attempt.on('error', () => {});
  });
  return async () => {
    const began = performance.now();
    for (let i = 0; i < TRIPS; i++) {
      socket.write(line);
      await once(socket, 'data');
    }
    return (1000 * (performance.now() - began)) / TRIPS;
  };
}

export const queries = () =>
  inSandbox(async (box) => {
    const repo = box.repo('repo');
    const timed =
      (file, ...args) =>
      () => {
        const began = performance.now();
        if (spawnSync(file, args, { env: box.env, cwd: repo }).status !== 0) {
          throw new Error(`${file} failed`);
        }
        return performance.now() - began;
      };
    box.server('#{@mark}');
    await box.get('git.branch', repo);
    box.env.TMUX = box.tmux('display', '-p', '#{socket_path},#{pid},0');
    box.env.TMUX_PANE = '%0';
    const { node, bare, get, mark } = await interleave(40, {
      node: timed('node', '-e', '0'),
      bare: timed('node', box.write('bare.cjs', BARE_CLIENT), socketOf(box)),
      get: timed(CLI, '-S', box.socket, 'get', 'git.branch'),
      mark: timed(CLI, 'mark', 'working'),
    });

    box.run('node', [
      '-e',
      "net.createServer((socket) => socket.on('data', (data) => socket.write(data))).listen('echo')",
    ]);
    const line = `${JSON.stringify({ v: 1, op: 'get', key: 'git.branch', path: repo })}\n`;
    const { echo, cached } = await interleave(15, {
      echo: await roundTrips(box.path('echo'), line),
      cached: await roundTrips(socketOf(box), line),
    });
    printTable(
      ['query', 'statusd', 'reference', 'compared'],
      [
        [
          '`statusd get` as a process, ms',
          spread(get),
          `\`node -e 0\`: ${spread(node)}`,
          ratio(get, node),
        ],
        ['a bare Node client, ms', spread(bare), '', ratio(bare, node)],
        ['`statusd mark` as a process, ms', spread(mark), '', ratio(mark, node)],
        [
          'a cached `get` on an open socket, µs',
          spread(cached),
          `echo server: ${spread(echo)}`,
          ratio(cached, echo),
        ],
      ],
    );
  });
