export interface ConfigEntry {
  /** The repository itself set it, so it is not to be trusted. */
  local: boolean;
  key: string;
  value: string;
}

export function configValue(config: readonly ConfigEntry[], key: string): string | undefined {
  return config.findLast((entry) => entry.key === key)?.value;
}

export const isOn = (value: string | undefined) => /^(true|yes|on|1)$/i.test(value ?? '');
export const isOff = (value: string | undefined) => /^(false|no|off|0)$/i.test(value ?? '');
