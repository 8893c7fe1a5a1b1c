import type { Environment } from '../../../../streams/system/directories';
import type { System } from '../../../../streams/system/system';
import type { Meter } from '../shell/needs';
import type { Closeness } from './compare';

/** Gives what a meter would print, without a process. */
export interface Imitation {
  about: string;
  intervalMs: number;
  closeness: Closeness;
  read: () => string | Promise<string>;
}

/** A program prints differently in different versions and locales, so each gives its candidates. */
export type Imitate = (
  meter: Meter,
  system: System,
  env: Environment,
) => Imitation[] | Promise<Imitation[]>;

export const pad = (value: number | string, width: number, fill = ' ') =>
  String(value).padStart(width, fill);
