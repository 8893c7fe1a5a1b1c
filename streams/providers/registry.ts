import type { Provider } from '../runtime/provider';
import { battery } from './battery/battery';
import { ci } from './ci/ci';
import { clock } from './clock/clock';
import { cpu } from './cpu/cpu';
import { disk } from './disk';
import { git } from './git';
import { gpu } from './gpu/gpu';
import { hostname } from './hostname';
import { kernel } from './kernel';
import { kubecontext } from './kubecontext';
import { load } from './load';
import { mark, marks } from './mark/mark';
import { memory } from './memory/memory';
import { connection } from './network/connection';
import { network, vpn } from './network/network';
import { pr } from './pr/pr';
import { program } from './program/program';
import { reviews } from './reviews';
import { ssh } from './ssh/ssh';
import { aws } from './tools/aws';
import { docker } from './tools/docker';
import { gcloud } from './tools/gcloud';
import { python } from './tools/python';
import { terraform } from './tools/terraform';
import { uptime } from './uptime';
import { user } from './user';
import { weather } from './weather/weather';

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

/**
 * As parts of a themed line, these names meant the user's own option before they were providers.
 * They still do while that option is set.
 */
export const YIELD_TO_OPTIONS: readonly Provider[] = [connection, weather];

/** The others give way to a user's script, stored value or option of the same name. */
export const BUILT_IN: readonly Provider[] = [
  ...RESERVED,
  pr,
  reviews,
  mark,
  marks,
  ssh,
  program,
  vpn,
  aws,
  gcloud,
  python,
  terraform,
  docker,
  user,
  kernel,
  clock,
  ...YIELD_TO_OPTIONS,
];
