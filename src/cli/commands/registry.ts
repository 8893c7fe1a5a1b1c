import type { CommandSpec } from '../command';
import { cache } from './cache';
import { check } from './check';
import { ci } from './ci';
import { click } from './click';
import { daemon } from './daemon';
import { demo } from './demo';
import { doctor } from './doctor';
import { evalCommand } from './eval';
import { fetch } from './fetch';
import { get } from './get';
import { hook } from './hook';
import { inbox } from './inbox';
import { init } from './init';
import { jobs } from './jobs';
import { list } from './list';
import { logs } from './logs';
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
import { themes } from './themes';
import { trust } from './trust';
import { watch } from './watch';

export const SHELL_GROUP = 'In your shell:';

const BY_TASK = {
  'Get started:': [setup, themes, demo, doctor, jobs, providers],
  'Run the daemon:': [start, stop, restart, status, logs, tail, check, daemon],
  'Read values:': [get, fetch, watch, evalCommand, list, refresh],
  'Add your own:': [put, cache],
  'What needs you:': [inbox, mark, click],
  'CI and pull requests:': [ci, pr, trust, hook],
  [SHELL_GROUP]: [init],
} satisfies Record<string, CommandSpec[]>;

/** In the order that help lists them. */
export const COMMANDS: readonly CommandSpec[] = Object.entries(BY_TASK).flatMap(
  ([group, commands]) => commands.map((command: CommandSpec) => ({ ...command, group })),
);
