import { Session } from 'node:inspector';
import { parentPort, workerData } from 'node:worker_threads';
import { describeSize, LIMITS } from '../../../limits';
import { end } from './end';
import { ownScripts } from './location';
import { REPORT_MS, VITALS, type GuardData } from './vitals';

// A thread beside the plugin's, which can act while that one is stuck in a loop.

const CHECK_MS = 500;
/** How long to wait for the plugin to run one of its own lines. */
const LOCATE_MS = 2000;

const { module, vitals, daemon } = workerData as GuardData;
/** Blamed if no better line is found. The main thread sends that of `watch`. */
let fallback = module.path;
parentPort?.on('message', (line: string) => (fallback = line));

/** Pauses the plugin to see where it is, and then ends it. */
function stop(reason: string): void {
  clearInterval(checks);
  setTimeout(() => end(`${fallback}: ${reason}`), LOCATE_MS);
  const session = new Session();
  session.connectToMainThread();
  const scripts = ownScripts(module, session);
  let steps = 0;
  session.on('Debugger.paused', ({ params }) => {
    const line = params.callFrames.map(({ location }) => scripts.lineAt(location)).find(Boolean);
    // A generator that resumes is briefly on its first line, so `watch` gets one more step.
    if (!line || (line === fallback && steps++ === 0)) session.post('Debugger.stepInto');
    else end(`${line}: ${reason}`);
  });
  session.post('Debugger.setBlackboxPatterns', { patterns: ['^node:', '/plugin-host\\.js$'] });
  session.post('Debugger.pause');
}

const checks = setInterval(() => {
  // Counted in checks, not by the clock, which jumps when the machine wakes.
  const busyMs = Atomics.add(vitals, VITALS.busyMs, CHECK_MS) + CHECK_MS;
  const bytes = Math.max(process.memoryUsage.rss(), 1024 * Atomics.load(vitals, VITALS.bufferKiB));
  if (process.ppid !== daemon) end();
  else if (bytes > LIMITS.pluginBytes) {
    stop(`used more than ${describeSize(LIMITS.pluginBytes)} of memory; look for a leak`);
  } else if (busyMs >= LIMITS.pluginBusyMs + REPORT_MS) {
    stop(
      `was busy for ${LIMITS.pluginBusyMs / 1000} s; look for an endless loop or a blocking call`,
    );
  }
}, CHECK_MS);
