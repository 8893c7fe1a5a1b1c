import { dig, digNumber, digText, digTime } from '../../text/json';
import { DAY_MS, fallbackOn, repoPath, type Api } from '../api';
import { list } from './api';

/** The search also finds pull requests in archived repositories, which the web page leaves out. */
export async function reviews(api: Api) {
  const search = '/repos/issues/search?type=pulls&state=open&review_requested=true';
  const isArchived = (project: string) =>
    api
      .get(repoPath(project), (body) => dig(body, 'archived') === true)
      .catch(fallbackOn([403, 404], false));
  const requested = await list(api, search, (entry) => ({
    repository: digText(entry, 'repository', 'full_name') ?? '',
    number: digNumber(entry, 'number'),
    title: digText(entry, 'title') ?? '',
    url: digText(entry, 'html_url') ?? '',
    openedAt: digTime(entry, 'created_at'),
  }));
  const pulls = [];
  for (const pull of requested) {
    const { repository } = pull;
    if (!(await api.cached(`archived ${repository}`, () => isArchived(repository), DAY_MS))) {
      pulls.push(pull);
    }
  }
  return { count: pulls.length, page: '/pulls?type=review_requested', pulls };
}
