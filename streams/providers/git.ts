import { map } from 'rxjs';
import { defineProvider } from '../runtime/provider';
import { segmentSettings, signs, table, whole } from '../runtime/settings';
import { shorten } from '../text/printable';
import { spaced, span } from '../text/spans';
import { followHead } from '../git/head';
import { inRepository } from '../git/repository';
import { followTag } from '../git/tag';
import { followTracking } from '../git/tracking';
import { followCounts, followLines } from '../git/worktree';

const SHORT_HASH = 7;
const SHORT_NAME_CELLS = 14;
const SIGNS = {
  ahead: '↑',
  behind: '↓',
  conflicts: '!',
  staged: '+',
  unstaged: '~',
  untracked: '?',
  stash: '≡',
};
/** On a narrow screen, one sign stands for staged, unstaged and untracked files. */
const DIRTY = '*';

export const git = defineProvider({
  name: 'git',
  description: "The branch and status of the pane's git repository.",
  scope: 'path',
  settings: table({
    ...segmentSettings,
    max_length: whole(24, [2, 1000], 'Branch names longer than this are shortened in the segment.'),
    signs: signs({ ...SIGNS, dirty: DIRTY }),
  }),
  aliases: { conflicted: 'conflicts' },
  segment: {
    label: { plain: '', nerd: '\ue0a0' },
    partLabel: { plain: 'GIT', nerd: '\ue725' },
    color: 'magenta',
    shortens: true,
    ownKey: 'max_length',
    format: `{root}{tag}${Object.keys(SIGNS)
      .map((field) => `{${field}}`)
      .join('')}`,
    draw({ values }, config, _icons, form) {
      const { branch, rebasing, tag, short, state, step } = values;
      const name =
        [branch, rebasing, tag].find((one) => typeof one === 'string') ??
        `@${typeof short === 'string' ? short : ''}`;
      const isShort = form === 'short';
      const isDirty = [values.staged, values.unstaged, values.untracked].some(Boolean);
      const cells = Math.min(config.max_length, isShort ? SHORT_NAME_CELLS : Infinity);
      const dirty = isShort && isDirty ? (config.signs.dirty ?? DIRTY) : '';
      const pieces = [span(shorten(name, cells) + dirty)];
      if (typeof state === 'string' && state !== 'clean') {
        const progress = typeof step === 'string' && step !== '1/1' ? ` ${step}` : '';
        pieces.push(span(state.toUpperCase() + progress, 'warn'));
      }
      for (const [field, sign] of Object.entries(SIGNS)) {
        const count = values[field];
        if (typeof count !== 'number' || count === 0) continue;
        if (isShort && field !== 'conflicts') continue;
        const role = field === 'conflicts' ? 'critical' : 'value';
        pieces.push(span(`${config.signs[field] ?? sign}${count}`, role));
      }
      return spaced(pieces);
    },
  },
  parts: [
    {
      fields: {
        root: 'The root directory of the working tree.',
        branch: 'The branch; empty when HEAD is detached.',
        commit: 'The full hash of HEAD; empty before the first commit.',
        short: 'The first seven characters of the hash.',
        state: '`clean`, `merge`, `rebase`, `am`, `cherry-pick`, `revert` or `bisect`.',
        step: 'Progress of a rebase or `git am`, such as `3/7`.',
        rebasing: 'The branch that is being rebased.',
        detached: 'Whether HEAD is detached.',
      },
      observe: inRepository((context, repository) =>
        followHead(context, repository).pipe(
          map(({ cause, ...head }) => {
            const short = head.commit?.slice(0, SHORT_HASH) ?? null;
            const detached = head.branch === null;
            return { values: { ...head, short, detached, root: repository.root }, cause };
          }),
        ),
      ),
    },
    {
      fields: {
        upstream: 'The upstream branch, such as `origin/main`.',
        ahead: 'Number of commits ahead of the upstream; empty if there is no upstream.',
        behind: 'Number of commits behind the upstream; empty if there is no upstream.',
        stash: 'Number of stash entries.',
      },
      observe: inRepository(followTracking),
    },
    {
      fields: {
        staged: 'Number of files with staged changes.',
        unstaged: 'Number of tracked files with unstaged changes.',
        untracked: 'Number of untracked files. An untracked directory counts as one.',
        conflicts: 'Number of files with unresolved conflicts.',
        dirty: 'Whether there are any staged, unstaged, untracked or conflicted files.',
      },
      observe: inRepository(followCounts),
    },
    {
      fields: {
        added: 'Lines added since HEAD, staged or not.',
        deleted: 'Lines deleted since HEAD, staged or not.',
      },
      observe: inRepository(followLines),
    },
    {
      fields: { tag: 'The tag at HEAD. If there are several, the one that `git describe` picks.' },
      observe: inRepository(followTag),
    },
  ],
});
