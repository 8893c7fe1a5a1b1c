import { map } from 'rxjs';
import { NO_DATA } from '../../operators/poll';
import { defineProvider, type Sample } from '../../provider';
import { BADGES } from '../../text/segment';
import { segmentSettings, table, whole } from '../../runtime/settings';
import { Markup } from '../../text/markup';
import { shorten } from '../../text/printable';
import { followHead } from './head';
import { inRepository } from './repository';
import { followTracking } from './tracking';
import { followWorktree } from './worktree';

const SHORT_HASH = 7;
const MARKS = {
  ahead: '↑',
  behind: '↓',
  conflicts: '!',
  staged: '+',
  unstaged: '~',
  untracked: '?',
  stash: '≡',
};

export const git = defineProvider({
  name: 'git',
  description: "The repository around the pane's directory.",
  scope: 'path',
  settings: table({
    max_length: whole(24, [2, 1000], 'The segment shortens a longer branch name.'),
    ...segmentSettings,
  }),
  segment: {
    format: `{root}${Object.keys(MARKS)
      .map((field) => `{${field}}`)
      .join('')}`,
    draw({ values }, config, icons) {
      const { branch, short, state } = values;
      const name =
        typeof branch === 'string' ? branch : `@${typeof short === 'string' ? short : ''}`;
      const pieces = [
        Markup.text(`${icons === 'nerd' ? '\ue0a0 ' : ''}${shorten(name, config.max_length)}`),
      ];
      if (typeof state === 'string' && state !== 'clean') {
        pieces.push(Markup.text(state.toUpperCase()).styled(BADGES.warn));
      }
      for (const [field, mark] of Object.entries(MARKS)) {
        const count = values[field];
        if (typeof count !== 'number' || count === 0) continue;
        const piece = Markup.text(`${mark}${count}`);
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
        state: '`clean`, `merge`, `rebase`, `cherry-pick`, `revert` or `bisect`.',
      },
      observe: (context) =>
        inRepository<Sample>(context, context.place, NO_DATA, (repository) =>
          followHead(context, repository).pipe(
            map(({ cause, ...head }) => {
              const short = head.commit?.slice(0, SHORT_HASH) ?? null;
              return { values: { ...head, short, root: repository.root }, cause };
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
      observe: (context) =>
        inRepository(context, context.place, NO_DATA, (found) => followTracking(context, found)),
    },
    {
      fields: {
        staged: 'Files with changes in the index.',
        unstaged: 'Tracked files with changes that are not in the index.',
        untracked: 'Untracked files; a new folder counts once.',
        conflicts: 'Files with unresolved conflicts.',
        dirty: 'Whether any of those four is above zero.',
      },
      observe: (context) =>
        inRepository(context, context.place, NO_DATA, (found) => followWorktree(context, found)),
    },
  ],
});
