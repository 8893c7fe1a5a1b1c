import { closeSync, fstatSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ownDirectory, type Environment } from '../../../streams/system/directories';
import { attempt, messageOf } from '../../../streams/system/errors';
import { LIMITS } from '../../../streams/limits';
import { shortHash } from '../../../streams/text/hash';

/** Each daemon has its own, named after its socket. */
export const logPath = (env: Environment, socket: string) =>
  join(ownDirectory(env, 'STATE'), `${shortHash(socket)}.log`);

/** A log with one rotated file. A disk that is full or read-only loses lines and nothing else. */
export class LogFile {
  /** Why the last line was lost. */
  problem?: string;
  private open?: { descriptor: number; size: number };

  constructor(readonly path: string) {}

  write(line: string): void {
    try {
      const bytes = Buffer.from(line);
      let file = this.file();
      if (file.size + bytes.length > LIMITS.logBytes) {
        this.close();
        renameSync(this.path, `${this.path}.1`);
        file = this.file();
      }
      file.size += writeSync(file.descriptor, bytes);
      this.problem = undefined;
    } catch (error) {
      this.problem = `cannot write the log ${this.path}: ${messageOf(error)}`;
      this.close();
    }
  }

  private file() {
    if (!this.open) {
      mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      const descriptor = openSync(this.path, 'a', 0o600);
      this.open = { descriptor, size: fstatSync(descriptor).size };
    }
    return this.open;
  }

  private close(): void {
    const { open } = this;
    if (open) attempt(() => closeSync(open.descriptor));
    this.open = undefined;
  }
}
