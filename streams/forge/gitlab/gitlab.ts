import { digNumber, digText } from '../../text/json';
import type { Forge } from '../forge';
import { projectPath } from './api';
import { checks } from './checks';
import { pulls } from './pulls';
import { reviews } from './reviews';
import { signIn } from './sign-in';

export const gitlab: Forge = {
  kind: 'gitlab',
  publicHost: { name: 'gitlab.com', aliases: ['altssh.gitlab.com', 'www.gitlab.com'] },
  signIn,
  projectInfo: (api, project) =>
    api.get(projectPath(project), (body) => ({
      id: digNumber(body, 'id') || undefined,
      path: digText(body, 'path_with_namespace'),
      defaultBranch: digText(body, 'default_branch'),
      parent: digText(body, 'forked_from_project', 'path_with_namespace'),
    })),
  checks,
  checksDependOnBranch: true,
  commitPage: '/-/commit/',
  pulls,
  reviews,
};
