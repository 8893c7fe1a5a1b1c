const KIB = 1024;
export const MIB = 1024 * KIB;

/** Past each of these comes a refusal or a visible cut. docs/architecture.md lists them. */
export const LIMITS = {
  valueBytes: 4 * KIB,
  requestBytes: MIB,
  scriptOutputBytes: MIB,
  configBytes: MIB,
  httpResponseBytes: 16 * MIB,
  nesting: 64,
  storedKeys: 10_000,
  storedBytes: 64 * MIB,
  scriptProcesses: 4,
  jobProcesses: 16,
  builtInProcesses: 6,
  pluginBytes: 256 * MIB,
  pluginBusyMs: 5000,
  pluginOutputBytes: MIB,
  pluginEvents: 1000,
  pluginChildren: 32,
  readerBacklogBytes: MIB,
  logBytes: 5 * MIB,
} as const;

export function describeSize(bytes: number): string {
  return bytes >= MIB ? `${bytes / MIB} MiB` : `${bytes / KIB} KiB`;
}
