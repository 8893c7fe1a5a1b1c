import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../e2e/support/until.mjs';
import { headToScreen } from './latency.mjs';
import {
  cpuMs,
  figure,
  fullScreen,
  inSandbox,
  interleave,
  printTable,
  SCREEN,
  spread,
} from './measure.mjs';

const WINDOW_MS = 60_000;

function measure(files) {
  return inSandbox(async (box) => {
    const repo = box.repo('repo');
    box.git(repo, 'config', 'gc.auto', '0');
    for (let i = 0; i < files; i++) {
      fs.writeFileSync(`${box.mkdir(`${repo}/d${Math.floor(i / 100)}`)}/f${i}`, 'x');
    }
    // git re-reads every file that is as new as the index, which no real repository has for long.
    await sleep(1500);
    box.git(repo, 'add', '-A');
    box.git(repo, 'commit', '-qm', 'many');
    box.write('repo/untracked', '');
    fullScreen(box, '#{@git}', { cwd: repo });
    const client = await box.attach(undefined, SCREEN);
    await until(() => client.status().includes('?1'));

    client.type('while sleep 0.5; do printf .; done\r');
    const [pid] = box.daemons();
    const before = cpuMs(pid);
    await sleep(WINDOW_MS);
    const share = (100 * (cpuMs(pid) - before)) / WINDOW_MS;
    const { head } = await interleave(11, {
      head: (round) => headToScreen(box, client, repo, round),
    });
    return [figure(files), spread(head), figure(share)];
  });
}

export async function largeRepository() {
  printTable(
    ['files', 'HEAD to the screen, ms', '% of a core for counts, pane busy'],
    [await measure(100), await measure(100_000)],
  );
}
