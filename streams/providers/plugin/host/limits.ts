import { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { describeSize, LIMITS } from '../../../limits';
import type { PluginModule } from '../messages';
import { REPORT_MS, VITALS, type GuardData } from './vitals';

/** A loop that awaits `setImmediate` lets timers fire, but leaves the thread no idle time. */
const BUSY_SHARE = 0.9;
const FLOOD_WINDOW_MS = 5000;

/** Starts the thread that ends a plugin that spins or leaks, or whose daemon has died. */
export function startGuard(module: PluginModule): Worker {
  const vitals = new Int32Array(new SharedArrayBuffer(8));
  const workerData: GuardData = { module, vitals, daemon: process.ppid };
  let last = performance.eventLoopUtilization();
  setInterval(() => {
    const now = performance.eventLoopUtilization();
    const { utilization } = performance.eventLoopUtilization(now, last);
    last = now;
    if (utilization < BUSY_SHARE) Atomics.store(vitals, VITALS.busyMs, 0);
    Atomics.store(vitals, VITALS.bufferKiB, getHeapStatistics().external_memory / 1024);
  }, REPORT_MS);
  return new Worker(join(__dirname, 'plugin-guard.js'), { workerData });
}

function meter(most: number, excess: string, now: () => number) {
  let window = { began: now(), total: 0 };
  return (amount = 1): string | undefined => {
    if (now() - window.began >= FLOOD_WINDOW_MS) window = { began: now(), total: 0 };
    window.total += amount;
    return window.total > most ? `${excess} in ${FLOOD_WINDOW_MS / 1000} s` : undefined;
  };
}

/** Returns a function that counts one event, and describes the flood once there are too many. */
export const floodMeter = (verb: string, now = () => performance.now()) =>
  meter(LIMITS.pluginEvents, `${verb} more than ${LIMITS.pluginEvents} times`, now);

/** The same for bytes, since the daemon's thread has to read and draw each of them. */
export const volumeMeter = (now = () => performance.now()) =>
  meter(
    LIMITS.pluginOutputBytes,
    `yielded more than ${describeSize(LIMITS.pluginOutputBytes)}`,
    now,
  );

type Spawn = (this: ChildProcess, options: object) => unknown;

/** Keeps child processes in this process group, so that they end with it, and limits their number. */
export function confineChildren(watches: () => number, stop: (reason: string) => void): void {
  // Every asynchronous function of node:child_process ends up in this method.
  const prototype = ChildProcess.prototype as unknown as { spawn: Spawn };
  const { spawn } = prototype;
  let running = 0;
  prototype.spawn = function (options) {
    if (running >= LIMITS.pluginChildren * Math.max(1, watches())) {
      stop(`has ${running} child processes at once; wait for them to end`);
    }
    const result = spawn.call(this, { ...options, detached: false });
    if (this.pid !== undefined) {
      running++;
      this.once('exit', () => running--);
    }
    return result;
  };
}
