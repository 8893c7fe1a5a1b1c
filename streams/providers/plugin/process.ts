import { spawn } from 'node:child_process';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { Observable, type Subscriber } from 'rxjs';
import { LIMITS } from '../../limits';
import type { Sample } from '../../runtime/provider';
import { messageOf } from '../../system/errors';
import type { System } from '../../system/system';
import { splitLines } from '../../text/lines';
import { printable, shorten } from '../../text/printable';
import {
  FAILURE_DESCRIPTOR,
  MESSAGE_DESCRIPTOR,
  type Declaration,
  type FromPlugin,
  type PluginModule,
  type ToPlugin,
} from './messages';

/** The process ends itself once it has aborted each `watch`. This is for one that cannot. */
const GRACE_MS = 250;
const ERROR_CELLS = 500;

export interface PluginProcess {
  declaration: Declaration;
  watch(path: string, options: object): Observable<Sample>;
}

export interface ProcessEvents {
  imported(files: readonly string[]): void;
  printed(text: string): void;
}

const errorOf = (text: string) => new Error(shorten(printable(text), ERROR_CELLS));

/** Runs a plugin in a process of its own. Emits once it has loaded, and fails when the process ends. */
export function runPlugin(
  { env, processes, clock }: System,
  module: PluginModule,
  events: ProcessEvents,
): Observable<PluginProcess> {
  return new Observable((subscriber) => {
    const host = join(__dirname, 'plugin-host.js');
    const child = spawn(process.execPath, [host, JSON.stringify(module)], {
      env,
      detached: true,
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    });
    const fail = (text: string) => subscriber.error(errorOf(text));
    child.on('error', (error) => fail(`${module.path}: cannot start Node: ${error.message}`));
    if (child.pid === undefined) return undefined;
    const kill = processes.adopt(child.pid);
    const channel = child.stdio[MESSAGE_DESCRIPTOR] as Duplex;
    const send = (message: ToPlugin) => channel.write(`${JSON.stringify(message)}\n`);
    const watches = new Map<number, Subscriber<Sample>>();
    let lastId = 0;

    const watch: PluginProcess['watch'] = (path, options) =>
      new Observable((watcher) => {
        const id = ++lastId;
        watches.set(id, watcher);
        send({ kind: 'watch', id, path, options });
        return () => {
          watches.delete(id);
          send({ kind: 'abort', id });
        };
      });

    function receive(message: FromPlugin): void {
      if (message.kind === 'imported') events.imported(message.files);
      else if (message.kind === 'printed') events.printed(message.text);
      else if (message.kind === 'declared') {
        subscriber.next({ declaration: message.declaration, watch });
      } else if (message.kind === 'failed') {
        watches.get(message.id)?.error(errorOf(message.message));
      } else {
        const { id, values, undeclared } = message;
        const notes = undeclared ? [errorOf(undeclared).message] : undefined;
        watches.get(id)?.next({ values, notes, cause: 'plugin' });
      }
    }

    const take = splitLines(
      (line) => receive(JSON.parse(line) as FromPlugin),
      2 * LIMITS.pluginOutputBytes,
    );
    channel.on('data', (chunk: Buffer) => {
      try {
        take(chunk);
      } catch (error) {
        channel.destroy();
        fail(`${module.path}: sent a message that cannot be read: ${messageOf(error)}`);
      }
    });

    let reason = '';
    const failures = child.stdio[FAILURE_DESCRIPTOR] as Duplex;
    failures.on('data', (chunk: Buffer) => (reason ||= chunk.toString()));
    // A pipe fails when the process has ended, and `close` reports that.
    for (const pipe of [channel, failures]) pipe.on('error', () => undefined);
    child.on('exit', kill);
    child.on('close', (status, signal) => {
      const how = signal ? `was killed by ${signal}` : `exited with status ${status ?? 0}`;
      fail(reason || `${module.path}: ${how}`);
    });
    return () => {
      channel.end();
      clock.scheduler.schedule(kill, GRACE_MS);
    };
  });
}
