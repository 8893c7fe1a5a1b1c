import type { Provider } from '../provider';
import { battery } from './battery/battery';
import { ci } from './ci/ci';
import { cpu } from './cpu';
import { disk } from './disk';
import { git } from './git/git';
import { gpu } from './gpu';
import { hostname } from './hostname';
import { kubecontext } from './kubecontext';
import { load } from './load';
import { memory } from './memory';
import { network } from './network/network';
import { uptime } from './uptime';

export const BUILT_IN: readonly Provider[] = [
  cpu,
  memory,
  load,
  battery,
  network,
  disk,
  gpu,
  uptime,
  hostname,
  kubecontext,
  git,
  ci,
];
