import * as v from 'valibot';
import { described, flag, quoted, table } from '../../runtime/settings';
import { attempt } from '../../system/errors';
import type { State } from '../../runtime/marks';

const pattern = (description: string) =>
  v.optional(
    described(
      v.pipe(
        quoted(),
        v.check(
          (text) => attempt(() => new RegExp(text, 'u')) !== undefined,
          'a regular expression',
        ),
      ),
      description,
    ),
  );

/** A regular expression for each state that a program shows in its title. */
export type TitleRules = Partial<Record<State, string>>;

/** The keys of `[mark]` for marks that need no `statusd mark`. */
export const autoSettings = {
  auto: flag(
    true,
    'Mark panes automatically, from their titles, progress reports and command events.',
  ),
  titles: v.optional(
    described(
      v.record(
        v.string(),
        table({
          waiting: pattern('Matches the title while the program waits for you.'),
          working: pattern('Matches the title while the program is working.'),
          failed: pattern('Matches the title after the program has failed.'),
          done: pattern('Matches the title after the program has finished.'),
          ended: pattern(
            'Matches the title after the program has stopped, whether or not it worked.',
          ),
        }),
        'sections such as [mark.titles.PROGRAM]',
      ),
      "Regular expressions that set a pane's state from its title. Each program name can have `waiting`, `working`, `failed`, `done` and `ended`.",
    ),
    {},
  ),
};

/** What the marks feature reads of the `mark` provider's config. */
export interface MarkConfig {
  longerThan: number;
  notify: boolean;
  auto: boolean;
  titles: Record<string, TitleRules>;
}

/** Empty if the user has replaced the provider. */
export const markConfigOf = (source: { config?: unknown } | undefined) =>
  (source?.config ?? {}) as Partial<MarkConfig>;
