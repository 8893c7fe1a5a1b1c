import { isAbsolute, resolve } from 'node:path';
import type { Request } from '../daemon/api/serve';

export function textIn(request: Request, name: string): string | undefined {
  const value = request[name] ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  throw new Error(`expected "${name}" to be a string`);
}

export function requiredTextIn(request: Request, name: string): string {
  const value = textIn(request, name);
  if (value === undefined) throw new Error(`"${name}" is missing`);
  return value;
}

export function millisecondsIn(request: Request, name: string): number | undefined {
  const value = request[name] ?? undefined;
  if (value === undefined || (typeof value === 'number' && value >= 0 && value < 2 ** 31)) {
    return value;
  }
  throw new Error(`expected "${name}" to be a number of milliseconds, below 2^31`);
}

export function pathIn(request: Request): string | undefined {
  const path = textIn(request, 'path');
  if (path === undefined) return undefined;
  if (!isAbsolute(path) || path.includes('\0')) throw new Error('expected "path" to be absolute');
  return resolve(path);
}

export function paneIn(request: Request): string | undefined {
  const pane = textIn(request, 'pane');
  if (pane === undefined || /^%\d+$/.test(pane)) return pane;
  throw new Error('expected "pane" to be an id such as %3');
}

export function pidIn(request: Request): number | undefined {
  const pid = request.pid ?? undefined;
  if (
    pid === undefined ||
    (typeof pid === 'number' && Number.isInteger(pid) && pid > 0 && pid < 2 ** 31)
  ) {
    return pid;
  }
  throw new Error('expected "pid" to be the id of a process');
}
