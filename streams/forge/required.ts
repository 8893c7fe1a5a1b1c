import * as v from 'valibot';
import { matchesGlob } from '../text/glob';
import { outcomeOf, type Check } from './checks';

/** A check that a branch's rules require before a merge. */
export const requiredCheckSchema = () =>
  v.object({ name: v.string(), isGlob: v.optional(v.boolean()) });
export type RequiredCheck = v.InferOutput<ReturnType<typeof requiredCheckSchema>>;

const matches = ({ name, isGlob }: RequiredCheck, reported: string) =>
  isGlob ? matchesGlob(name, reported) : name.toLowerCase() === reported.toLowerCase();

export const expectedCheck = (name: string): Check => ({
  name,
  state: 'pending',
  url: '',
  expected: true,
});

/** A pending check for each required one that has not reported. */
export const expectedChecks = (required: readonly RequiredCheck[], reported: readonly string[]) =>
  required
    .filter((one) => !reported.some((name) => matches(one, name)))
    .map(({ name }) => expectedCheck(name));

export function havePassed(required: readonly RequiredCheck[], checks: readonly Check[]): boolean {
  return required.every((one) => {
    const matching = checks.filter(({ name }) => matches(one, name));
    return matching.length > 0 && matching.every(({ state }) => outcomeOf(state) === 'passed');
  });
}

export const unreadRules = (branch: string) =>
  `the token is not allowed to read the rules of ${branch}, so required checks and approvals may be missing; check its permissions`;
