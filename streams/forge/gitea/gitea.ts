import { repoInfo } from '../api';
import type { Forge } from '../forge';
import { checks } from './checks';
import { pulls } from './pulls';
import { signIn } from './sign-in';

export const gitea: Forge = {
  kind: 'gitea',
  publicHost: { name: 'codeberg.org', aliases: [] },
  signIn,
  projectInfo: repoInfo,
  checks,
  commitPage: '/commit/',
  pulls,
  reviews: async (api) => ({
    count: await api.count(
      '/repos/issues/search?type=pulls&state=open&review_requested=true&limit=1',
    ),
    page: '/pulls?type=review_requested',
  }),
};
