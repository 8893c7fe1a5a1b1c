// `npm run bench` runs every part; `npm run bench -- cost latency` runs those. Linux only.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { TMUX } from '../e2e/support/sandbox.mjs';
import { cost, scale } from './cost.mjs';
import { largeRepository } from './large-repository.mjs';
import { latency } from './latency.mjs';
import { growth, memory, serverMemory, soak } from './memory.mjs';
import { plugins } from './plugins.mjs';
import { queries } from './queries.mjs';
import { crashes, restarts } from './races.mjs';
import { redraw } from './redraw.mjs';

const PARTS = {
  cost,
  scale,
  redraw,
  latency,
  queries,
  plugins,
  memory,
  server: serverMemory,
  growth,
  soak,
  large: largeRepository,
  crashes,
  restarts,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !(name in PARTS));
if (unknown) {
  console.error(`unknown part ${unknown}; expected ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}

const tmux = execFileSync(TMUX, ['-V'], { encoding: 'utf8' }).trim();
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, ${tmux}. Medians, with the least and greatest.`,
);
for (const name of names) await PARTS[name]();
process.exit();
