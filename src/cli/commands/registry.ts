import type { CommandSpec } from '../command';
import { cache } from './cache';
import { check } from './check';
import { ci } from './ci';
import { daemon } from './daemon';
import { demo } from './demo';
import { doctor } from './doctor';
import { evalCommand } from './eval';
import { fetch } from './fetch';
import { get } from './get';
import { hook } from './hook';
import { init } from './init';
import { list } from './list';
import { mark } from './mark';
import { pr } from './pr';
import { providers } from './providers';
import { put } from './put';
import { refresh } from './refresh';
import { restart } from './restart';
import { setup } from './setup';
import { start } from './start';
import { status } from './status';
import { stop } from './stop';
import { tail } from './tail';
import { trust } from './trust';
import { watch } from './watch';

/** In the order that help lists them. */
export const COMMANDS: readonly CommandSpec[] = [
  setup,
  demo,
  start,
  stop,
  restart,
  status,
  doctor,
  providers,
  tail,
  get,
  fetch,
  watch,
  evalCommand,
  list,
  put,
  mark,
  refresh,
  check,
  ci,
  pr,
  trust,
  hook,
  init,
  cache,
  daemon,
];
