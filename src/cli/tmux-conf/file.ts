import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { replaceFile } from '../../../streams/system/files';

// The file is held as latin1, which keeps every byte; text that is added or shown is converted.
export const asBytes = (text: string) => Buffer.from(text).toString('latin1');
export const asText = (bytes: string) => Buffer.from(bytes, 'latin1').toString();
export const read = (path: string) => (existsSync(path) ? readFileSync(path, 'latin1') : undefined);

/** Gives its real path, if it exists. */
export function requireWritable(path: string): string | undefined {
  const real = attempt(() => realpathSync(path));
  if (!real && lstatSync(path, { throwIfNoEntry: false })) {
    throw new Error(`${path} is a broken link; fix or remove it`);
  }
  if (real && !attempt(() => (accessSync(real, constants.W_OK), true))) {
    throw new Error(
      `${real} is read-only; add the block from \`statusd setup --print\` to the file that it is generated from`,
    );
  }
  return real;
}

/** Through any link, so that a file kept among dotfiles stays there. */
export function save(path: string, bytes: string | undefined): void {
  const real = requireWritable(path);
  if (bytes === undefined) rmSync(real ?? path, { force: true });
  else {
    replaceFile(
      real ?? path,
      Buffer.from(bytes, 'latin1'),
      real ? statSync(real).mode & 0o777 : 0o644,
    );
  }
}
