import { dig, digText } from '../../text/json';
import { DAY_MS, fallbackOn, repoPath, type Api } from '../api';
import { list } from './api';

/** The search also finds pull requests in archived repositories, which the web page leaves out. */
export async function reviews(api: Api) {
  const search = '/repos/issues/search?type=pulls&state=open&review_requested=true';
  const isArchived = (project: string) =>
    api
      .get(repoPath(project), (body) => dig(body, 'archived') === true)
      .catch(fallbackOn([403, 404], false));
  let count = 0;
  for (const project of await list(
    api,
    search,
    (entry) => digText(entry, 'repository', 'full_name') ?? '',
  )) {
    if (!(await api.cached(`archived ${project}`, () => isArchived(project), DAY_MS))) count++;
  }
  return { count, page: '/pulls?type=review_requested' };
}
