import type { PluginModule } from '../messages';

/** How often the plugin's thread updates them. */
export const REPORT_MS = 1000;

/** Indexes into the memory that the plugin's thread shares with the guard's. */
export const VITALS = {
  /** The guard adds to this, and the plugin's thread clears it whenever it has been idle. */
  busyMs: 0,
  /** A Buffer is not resident until it is written to, so Buffers are counted too. */
  bufferKiB: 1,
};

export interface GuardData {
  module: PluginModule;
  vitals: Int32Array;
  daemon: number;
}
