import { closeSync, fstatSync, openSync, readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Option } from 'commander';
import { attempt } from '../../../streams/system/errors';
import { splitLines } from '../../../streams/text/lines';
import { printable } from '../../../streams/text/printable';
import { logPath } from '../../daemon/process/log-file';
import { addressOf } from '../client/address';
import type { CommandSpec } from '../command';
import { paint } from '../output/color';
import { describeRecord, type LogRecord } from '../output/log-record';
import { printError, EXIT, print } from '../output/print';

const FOLLOW_MS = 200;

function describe(line: string): string[] {
  const dated = () => {
    const record = JSON.parse(line) as LogRecord;
    // Sweden writes dates as ISO 8601 does, and this one is in local time.
    const day = paint('dim', new Date(record.time).toLocaleDateString('sv'));
    return describeRecord(record).map((text) => `${day} ${text}`);
  };
  return attempt(dated) ?? [printable(line)];
}

/** Gives a function that passes on what has been added since its last call, across a rotation. */
function reader(path: string, take: (bytes: Buffer) => void): () => boolean {
  let descriptor: number | undefined;
  return () => {
    descriptor ??= attempt(() => openSync(path, 'r'));
    if (descriptor === undefined) return false;
    const isRotated = attempt(() => statSync(path).ino) !== fstatSync(descriptor).ino;
    take(readFileSync(descriptor));
    if (isRotated) {
      closeSync(descriptor);
      descriptor = undefined;
    }
    return true;
  };
}

export const logs: CommandSpec<{ follow?: boolean; json?: boolean }> = {
  name: 'logs',
  summary: "Print the daemon's log.",
  details:
    'Works even if the daemon is not running. Exits 1 if there is no log. To change the log level, start the daemon with STATUSD_LOG set.',
  options: [
    new Option('-f, --follow', 'keep printing new lines as they are written'),
    new Option('--json', 'print the raw JSON log records'),
  ],
  example: 'statusd logs -f',
  async run(_, flags) {
    const path = logPath(process.env, addressOf(flags).socket);
    const read = reader(
      path,
      splitLines((line) => print(...(flags.json ? [line] : describe(line)))),
    );
    while (flags.follow) {
      read();
      await sleep(FOLLOW_MS);
    }
    if (read()) return EXIT.ok;
    printError(`there is no log at ${path} yet; run \`statusd start\``);
    return EXIT.none;
  },
};
