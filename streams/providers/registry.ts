import type { Provider } from '../provider';
import { battery } from './battery/battery';
import { ci } from './ci/ci';
import { cpu } from './cpu/cpu';
import { disk } from './disk';
import { git } from './git/git';
import { gpu } from './gpu/gpu';
import { hostname } from './hostname';
import { kubecontext } from './kubecontext';
import { load } from './load';
import { memory } from './memory/memory';
import { network } from './network/network';
import { pr } from './pr/pr';
import { reviews } from './reviews';
import { uptime } from './uptime';

/** No script or stored value may have one of these names. */
export const RESERVED: readonly Provider[] = [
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

/** The rest yield to whatever a user had of that name before there was a provider. */
export const BUILT_IN: readonly Provider[] = [...RESERVED, pr, reviews];
