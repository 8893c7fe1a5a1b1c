import { of } from 'rxjs';
import { defineProvider } from '../runtime/provider';
import { segmentSettings, table } from '../runtime/settings';
import { attempt } from '../system/errors';

export const user = defineProvider({
  name: 'user',
  description: 'The user that tmux runs as.',
  scope: 'global',
  settings: table(segmentSettings),
  segment: { partLabel: { plain: 'USER', nerd: '\uf007' }, format: '{name}' },
  parts: [
    {
      fields: {
        name: 'The user name, as printed by `whoami`.',
        uid: 'The user id, as printed by `id -u`.',
      },
      // In a container, the user may have no entry in the system's list.
      observe: ({ os, env }) =>
        of({
          values: {
            name: attempt(() => os.userInfo().username) ?? env.USER ?? null,
            uid: process.getuid?.() ?? null,
          },
        }),
    },
  ],
});
