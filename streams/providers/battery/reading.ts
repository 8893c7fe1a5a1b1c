export type BatteryState = 'charging' | 'discharging' | 'full' | 'idle' | 'unknown';

export interface BatteryReading {
  percent: number;
  state: BatteryState;
  /** Until empty, or until full while charging. */
  seconds: number | null;
  watts: number | null;
}
