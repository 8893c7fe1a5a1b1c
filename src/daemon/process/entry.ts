import { closeSync, writeSync } from 'node:fs';
import { attempt, messageOf } from '../../../streams/system/errors';
import type { Server } from '../../tmux/link/server';
import type { DaemonOptions } from '../services';
import { runDaemon } from './main';
import { giveUp, mayRestart, recentCrashes } from './restart';
import { sweep } from './sweep';

/*
 * A watchdog runs this file long after it was started, perhaps after an upgrade. So every form of
 * the arguments that a release has used must keep working:
 *
 *   run OPTIONS         from a command; or from a watchdog, with `crashes`
 *   sweep OPTIONS       from the watchdog of a daemon in the foreground
 *   sweep SERVER PID    from the watchdog of a release that did not restart
 */

/** Whoever started this process waits until this descriptor closes, and reads any error from it. */
const REPORT_DESCRIPTOR = 3;
/** To a watchdog, silence means that this process died. */
const DONE = 'done';

let isReported = false;
function report(text: string): void {
  if (isReported) return;
  isReported = true;
  attempt(() => writeSync(REPORT_DESCRIPTOR, text));
  attempt(() => closeSync(REPORT_DESCRIPTOR));
}

async function run(options: DaemonOptions): Promise<void> {
  const { server, socket } = options;
  const crashes = options.crashes && recentCrashes(options.crashes, Date.now());
  const reportSuccess = () => report(crashes ? DONE : '');
  if (server && crashes && !mayRestart(crashes)) await giveUp(server, socket, process.env);
  else {
    // Node reads these certificates at every start; held back, they are read on the first request.
    const { STATUSD_CA_CERTS } = process.env;
    if (STATUSD_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = STATUSD_CA_CERTS;
    await runDaemon({ ...options, crashes }, reportSuccess).catch(async (error: unknown) => {
      if (server && crashes) await sweep(server, process.pid);
      report(messageOf(error));
      process.exit(2);
    });
  }
  reportSuccess();
}

const [role, json = '', owner] = process.argv.slice(2);
if (role !== 'sweep') void run(JSON.parse(json) as DaemonOptions);
else if (owner) void sweep(JSON.parse(json) as Server, Number(owner));
else {
  const { server } = JSON.parse(json) as Required<DaemonOptions>;
  void sweep(server, process.pid).then(() => report(DONE));
}
