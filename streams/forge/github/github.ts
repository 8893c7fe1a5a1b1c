import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { expectNumber, repoInfo } from '../api';
import type { Forge } from '../forge';
import { fetchChecks } from './checks';
import { graphqlError, QUERIES } from './graphql';
import { pulls } from './pulls';
import { signIn } from './sign-in';

export const github: Forge = {
  kind: 'github',
  publicHost: { name: 'github.com', aliases: ['ssh.github.com', 'www.github.com'] },
  signIn,
  projectInfo: repoInfo,
  checks: (api, project, { commit }) => fetchChecks(api, project, commit),
  commitPage: '/commit/',
  pulls,
  async reviews(api) {
    const { data, errors } = await api.graphql(QUERIES.reviews, {});
    if (!dig(data, 'search')) throw graphqlError(errors);
    const count = expectNumber(dig(data, 'search', 'issueCount'));
    const listed = digList(data, 'search', 'nodes').map((node) => ({
      repository: digText(node, 'repository', 'nameWithOwner') ?? '',
      number: digNumber(node, 'number'),
      title: digText(node, 'title') ?? '',
      url: digText(node, 'url') ?? '',
      openedAt: digTime(node, 'createdAt'),
    }));
    return { count, page: '/pulls/review-requested', pulls: listed };
  },
};
