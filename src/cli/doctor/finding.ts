export interface Finding {
  check: string;
  level: 'ok' | 'warn' | 'fail';
  /** For a warning or a failure: the cause, then the cure. */
  message: string;
}

const finding =
  (level: Finding['level']) =>
  (check: string, message: string): Finding => ({ check, level, message });

export const ok = finding('ok');
export const warn = finding('warn');
export const fail = finding('fail');
