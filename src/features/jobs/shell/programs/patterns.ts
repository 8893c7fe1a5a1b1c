/** A sed or awk program, or a pattern, that has no side effect. */
export interface TextProgram {
  /** It can treat some numbers differently from others. */
  canBranch: boolean;
  readsNothing?: boolean;
}

/** Whether a regular expression can tell one digit from another: `^0` can, but `[0-9]{2}` cannot. */
export const namesDigits = (pattern: string) =>
  /\d/.test(pattern.replace(/0-9|\{\d*(?:,\d*)?\\?\}/g, ''));
