import { closeSync, writeSync } from 'node:fs';
import { attempt, messageOf } from '../../streams/system/errors';
import type { Server } from '../tmux/link/server';
import type { DaemonOptions } from './daemon';
import { runDaemon } from './main';
import { sweep } from './sweep';

/** The command that started this process waits here for its end, or for what went wrong. */
const REPORT_DESCRIPTOR = 3;

function report(error = ''): void {
  attempt(() => writeSync(REPORT_DESCRIPTOR, error));
  attempt(() => closeSync(REPORT_DESCRIPTOR));
}

const [role, json = '', owner] = process.argv.slice(2);
if (role === 'sweep') {
  void sweep(JSON.parse(json) as Server, Number(owner));
} else {
  // Node reads these certificates at every start; held back, they are read on the first request.
  const { STATUSD_CA_CERTS } = process.env;
  if (STATUSD_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = STATUSD_CA_CERTS;
  runDaemon(JSON.parse(json) as DaemonOptions, () => report()).catch((error: unknown) => {
    report(messageOf(error));
    process.exit(2);
  });
}
