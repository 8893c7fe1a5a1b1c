import { closeSync, writeSync } from 'node:fs';
import { attempt, messageOf } from '../../../streams/system/errors';
import type { DaemonOptions } from '../services';
import { runDaemon } from './main';
import { giveUp, mayRestart, recentCrashes } from './restart';
import { sweep } from './sweep';

/** The command that started this process waits until this descriptor closes, and reads any error from it. */
const REPORT_DESCRIPTOR = 3;

function report(error = ''): void {
  attempt(() => writeSync(REPORT_DESCRIPTOR, error));
  attempt(() => closeSync(REPORT_DESCRIPTOR));
}

const [role, json = ''] = process.argv.slice(2);
const options = JSON.parse(json) as DaemonOptions;
const { server, socket } = options;
const crashes = options.crashes && recentCrashes(options.crashes, Date.now());

if (server && role === 'sweep') void sweep(server, process.pid);
else if (server && crashes && !mayRestart(crashes)) void giveUp(server, socket, process.env);
else {
  // Node reads these certificates at every start; held back, they are read on the first request.
  const { STATUSD_CA_CERTS } = process.env;
  if (STATUSD_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = STATUSD_CA_CERTS;
  runDaemon({ ...options, crashes }, () => report()).catch(async (error: unknown) => {
    report(messageOf(error));
    if (server && crashes) await sweep(server, process.pid);
    process.exit(2);
  });
}
