import { Module } from 'node:module';
import { Socket } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { Subscription } from 'rxjs';
import type { JsonObject, Plugin } from '../../../../plugin';
import { codeOf } from '../../../system/errors';
import { splitLines } from '../../../text/lines';
import {
  MESSAGE_DESCRIPTOR,
  type Declaration,
  type FromPlugin,
  type PluginModule,
  type ToPlugin,
} from '../messages';
import { declarationOf, pluginIn } from './declaration';
import { end, MOST_ERROR_LENGTH } from './end';
import { confineChildren, floodMeter, startGuard } from './limits';
import { lineInStack, lineOfObject, openInspector } from './location';
import { describeValue } from './values';
import { FIRST_VALUE_MS, isAbort, watchValues, type Blame } from './watch';

// The process that runs one plugin, for all of its directories.

/** How long the plugin has to react to its aborted signals. */
const CLEAN_UP_MS = 50;
const MOST_PRINTED_LENGTH = 1000;
const MOST_WATCHED_FILES = 100;

const own = JSON.parse(process.argv[2] ?? '') as PluginModule;
const guard = startGuard(own);
const channel = new Socket({ fd: MESSAGE_DESCRIPTOR, allowHalfOpen: true });
const send = (message: FromPlugin, then?: () => void) =>
  channel.write(`${JSON.stringify(message)}\n`, then);
const watches = new Map<number, Subscription>();
/** Blamed when nothing better is known: the module, and once it has loaded, its `watch`. */
let fallback = own.path;

const blame: Blame = (error, running) => {
  const line = lineInStack(own, error) ?? (running ? lineOfObject(own, running) : undefined);
  const text =
    error instanceof Error
      ? `${error.name === 'Error' ? '' : `${error.name}: `}${error.message || describeValue(error)}`
      : `threw ${describeValue(error)}`;
  return `${line ?? fallback}: ${text}`.slice(0, MOST_ERROR_LENGTH);
};
const stopHere = (reason: string) => end(blame(new Error(reason)));

/** Sends what the plugin prints to the daemon's log. */
function captureOutput(): void {
  const countWrite = floodMeter('printed');
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      const flood = countWrite();
      if (flood) stopHere(`${flood}; print less often`);
      const text = Buffer.from(chunk.slice(0, MOST_PRINTED_LENGTH)).toString().trimEnd();
      send({ kind: 'printed', text }, rest.find((one) => typeof one === 'function') as () => void);
      return true;
    };
  }
}

/** Imports as a module beside the config would. Node 20 has no public way to name the importer. */
function importModule(): Promise<{ default?: unknown }> {
  const importer = new Module(own.importer) as Module & {
    _compile(code: string, file: string): void;
    exports: (specifier: string) => Promise<object>;
  };
  importer._compile('module.exports = (specifier) => import(specifier)', own.importer);
  return (importer.exports as (specifier: string) => Promise<object>)(own.specifier);
}

function serve(plugin: Plugin, declaration: Declaration): (message: ToPlugin) => void {
  const fields = Object.keys(declaration.fields);
  return (message) => {
    const { id } = message;
    watches.get(id)?.unsubscribe();
    watches.delete(id);
    if (message.kind === 'abort') return;
    const context = { path: message.path, options: message.options as JsonObject };
    const watching = watchValues(plugin, fields, context, { blame, stop: end }).subscribe({
      next({ values, undeclared: key }) {
        const undeclared = key && `${fallback}: yields ${key}, which is ignored; add it to fields`;
        send({ kind: 'values', id, values, undeclared });
      },
      error: (text: string) => send({ kind: 'failed', id, message: text }),
    });
    watches.set(id, watching);
  };
}

/** Imports and checks the plugin. Undefined if that failed, and the process is ending. */
async function load() {
  const slow = setTimeout(
    () => stopHere(`did not load in ${FIRST_VALUE_MS / 1000} s`),
    FIRST_VALUE_MS,
  );
  const inspector = openInspector(own);
  const reportFiles = (then?: () => void) =>
    send({ kind: 'imported', files: inspector.files().slice(0, MOST_WATCHED_FILES) }, then);
  try {
    const plugin = pluginIn(await importModule());
    const declaration = declarationOf(plugin);
    fallback = inspector.lineOf(Reflect.get(plugin, 'watch')) ?? fallback;
    reportFiles();
    return { plugin, declaration };
  } catch (error) {
    fallback = inspector.lineOf(error) ?? fallback;
    const cure = codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION' ? '; compile it to JavaScript' : '';
    // The daemon must know the files, since the fix may be saved in any of them.
    reportFiles(() => end(blame(error) + cure));
    return undefined;
  } finally {
    clearTimeout(slow);
    inspector.close();
  }
}

function shutDown(): void {
  setTimeout(end, CLEAN_UP_MS);
  for (const watching of watches.values()) watching.unsubscribe();
}

async function main(): Promise<void> {
  // The default of 10 frames may all be in a library.
  Error.stackTraceLimit = 50;
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    process.on(event, (error: unknown) => isAbort(error) || end(blame(error)));
  }
  process.on('exit', (status) => stopHere(`exited with status ${status}`));
  captureOutput();
  confineChildren(() => watches.size, stopHere);

  channel.on('end', shutDown).on('error', shutDown).resume();

  const loaded = await load();
  if (!loaded) return;
  guard.postMessage(fallback);
  // V8 would let garbage grow to several times the live data, which looks like a leak.
  setFlagsFromString('--semi-space-growth-factor=1 --heap-growing-percent=30');
  const receive = serve(loaded.plugin, loaded.declaration);
  channel.on(
    'data',
    splitLines((line) => receive(JSON.parse(line) as ToPlugin)),
  );
  send({ kind: 'declared', declaration: loaded.declaration });
}

void main();
