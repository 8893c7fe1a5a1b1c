import { repoInfo } from '../api';
import type { Forge } from '../forge';
import { checks } from './checks';
import { pulls } from './pulls';
import { reviews } from './reviews';
import { signIn } from './sign-in';

export const gitea: Forge = {
  kind: 'gitea',
  publicHost: { name: 'codeberg.org', aliases: [] },
  signIn,
  projectInfo: repoInfo,
  checks,
  commitPage: '/commit/',
  pulls,
  reviews,
};
