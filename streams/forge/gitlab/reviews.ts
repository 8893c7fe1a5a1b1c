import { dig, digList, digNumber, digText, digTime } from '../../text/json';
import { DAY_MS, fallbackOn, wrongKind, type Api } from '../api';
import { list, projectPath } from './api';

/** Each costs a request when it changes. Any further ones count as waiting. */
const MOST_INSPECTED = 100;

/**
 * The merge requests that name the user as a reviewer, without those that the user has approved.
 * The web page can filter by approval, but the API cannot.
 */
export async function reviews(api: Api) {
  const user = await api.cached(
    'user',
    () => api.get('/user', (body) => digText(body, 'username')),
    DAY_MS,
  );
  if (!user) throw wrongKind();
  const name = encodeURIComponent(user);
  const requested = await list(
    api,
    `/merge_requests?scope=all&state=opened&non_archived=true&reviewer_username=${name}`,
    (entry) => ({
      path: `${projectPath(digNumber(entry, 'project_id'))}/merge_requests/${digNumber(entry, 'iid')}/approvals`,
      updated: digText(entry, 'updated_at'),
      pull: {
        repository: digText(entry, 'references', 'full')?.split('!')[0] ?? '',
        number: digNumber(entry, 'iid'),
        title: digText(entry, 'title') ?? '',
        url: digText(entry, 'web_url') ?? '',
        openedAt: digTime(entry, 'created_at'),
      },
    }),
  );
  const hasApproved = (body: unknown) =>
    digList(body, 'approved_by').some((one) => dig(one, 'user', 'username') === user);
  const pulls = new Set(requested.map(({ pull }) => pull));
  for (const { path, updated, pull } of requested.slice(0, MOST_INSPECTED)) {
    const fetch = () => api.get(path, hasApproved).catch(fallbackOn([403, 404], false));
    if (await api.cached(`${path} ${updated}`, fetch, DAY_MS)) pulls.delete(pull);
  }
  const filter = `reviewer_username=${name}&not%5Bapproved_by_usernames%5D%5B%5D=${name}`;
  return { count: pulls.size, page: `/dashboard/merge_requests?${filter}`, pulls: [...pulls] };
}
