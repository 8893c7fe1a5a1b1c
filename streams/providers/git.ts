import { map } from 'rxjs';
import { defineProvider } from '../runtime/provider';
import { BADGES } from '../runtime/segment';
import { segmentSettings, signs, table, whole } from '../runtime/settings';
import { Markup } from '../text/markup';
import { shorten } from '../text/printable';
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
  description: "The repository around the pane's directory.",
  scope: 'path',
  settings: table({
    max_length: whole(24, [2, 1000], 'The segment shortens a longer branch name.'),
    signs: signs({ ...SIGNS, dirty: DIRTY }),
    ...segmentSettings,
  }),
  aliases: { conflicted: 'conflicts' },
  segment: {
    label: { plain: '', nerd: '\ue0a0' },
    partLabel: { plain: 'GIT', nerd: '\ue725' },
    color: 'magenta',
    shortens: true,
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
      const pieces = [Markup.text(shorten(name, cells) + dirty)];
      if (typeof state === 'string' && state !== 'clean') {
        const progress = typeof step === 'string' && step !== '1/1' ? ` ${step}` : '';
        pieces.push(Markup.text(state.toUpperCase() + progress).styled(BADGES.warn));
      }
      for (const [field, sign] of Object.entries(SIGNS)) {
        const count = values[field];
        if (typeof count !== 'number' || count === 0) continue;
        if (isShort && field !== 'conflicts') continue;
        const piece = Markup.text(`${config.signs[field] ?? sign}${count}`);
        pieces.push(field === 'conflicts' ? piece.styled(BADGES.critical) : piece);
      }
      return Markup.join(pieces, ' ');
    },
  },
  parts: [
    {
      fields: {
        root: 'The top of the working tree.',
        branch: 'The branch; empty when HEAD is detached.',
        commit: 'The full hash of HEAD; empty before the first commit.',
        short: 'Its first seven digits.',
        state: '`clean`, `merge`, `rebase`, `am`, `cherry-pick`, `revert` or `bisect`.',
        step: 'How far a rebase or `am` has come, such as `3/7`.',
        rebasing: 'The branch that is being rebased.',
        detached: 'Whether HEAD is on no branch.',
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
        upstream: 'The branch that it tracks, such as `origin/main`.',
        ahead: 'Commits that the upstream lacks; empty without one.',
        behind: 'Commits that only the upstream has; empty without one.',
        stash: 'Entries in the stash.',
      },
      observe: inRepository(followTracking),
    },
    {
      fields: {
        staged: 'Files with changes in the index.',
        unstaged: 'Tracked files with changes that are not in the index.',
        untracked: 'Untracked files; a new folder counts once.',
        conflicts: 'Files with unresolved conflicts.',
        dirty: 'Whether any of those four is above zero.',
      },
      observe: inRepository(followCounts),
    },
    {
      fields: {
        added: 'Lines added since HEAD, staged or not.',
        deleted: 'Lines deleted since HEAD.',
      },
      observe: inRepository(followLines),
    },
    {
      fields: { tag: 'The tag at HEAD, as `git describe` chooses it.' },
      observe: inRepository(followTag),
    },
  ],
});
