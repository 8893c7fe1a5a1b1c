import { dig } from '../../text/json';
import { cutOff, expectList, hasStatus, type Api, type PageInfo } from '../api';

const PAGE_SIZE = 100;

/** Jobs or merge requests may be switched off, or be for members only. */
export const HIDDEN = [403, 404];

export const projectPath = (project: string | number) => `/projects/${encodeURIComponent(project)}`;

/** A full page can be "not modified" although another page now follows it. */
const hasNextPage = ({ page, headers, linked }: PageInfo<unknown>) =>
  linked || Boolean(headers['x-next-page']) || page.length >= PAGE_SIZE;

/** Every entry of a list that the user may see. */
export const list = <T>(
  api: Api,
  path: string,
  convert: (entry: unknown) => T,
  hasMore = hasNextPage,
) =>
  api.list(
    `${path}${path.includes('?') ? '&' : '?'}per_page=${PAGE_SIZE}`,
    (body) => expectList(body).map(convert),
    hasMore,
  );

/** For a list whose count leaves nothing out: fewer entries than that are an error. */
export const wholeList = <T>(api: Api, path: string, convert: (entry: unknown) => T) =>
  list(api, path, convert, (info) => {
    const total = Number(info.headers['x-total']);
    if (hasNextPage(info) && info.page.length > 0) return true;
    if (info.all.length < total) throw cutOff(info.all.length, total);
    return false;
  });

export const fetchSettings = (api: Api, base: string) =>
  api.cached(`settings ${base}`, () =>
    api.get(base, (body) => ({
      needsPipeline: dig(body, 'only_allow_merge_if_pipeline_succeeds') === true,
      allowsSkipped: dig(body, 'allow_merge_on_skipped_pipeline') === true,
      needsStatusChecks: dig(body, 'only_allow_merge_if_all_status_checks_passed') === true,
      hasPipelines: dig(body, 'builds_access_level') !== 'disabled',
      hasMergeRequests: dig(body, 'merge_requests_access_level') !== 'disabled',
    })),
  );

/** GitLab answers 403 both where merge requests are switched off, and where they are hidden. */
export async function listMergeRequests<T>(
  api: Api,
  base: string,
  path: string,
  convert: (entry: unknown) => T,
): Promise<T[]> {
  try {
    return await wholeList(api, base + path, convert);
  } catch (error) {
    if (!hasStatus(error, 403) || (await fetchSettings(api, base)).hasMergeRequests) throw error;
    return [];
  }
}

/** Collects the refusals of one fetch that may hide a check. */
export class Refusals {
  /** The message for the first. */
  unread?: string;

  /** For `catch`. */
  of<T>(what: string, instead: T): (error: unknown) => T {
    return (error) => {
      if (!hasStatus(error, 401, ...HIDDEN)) throw error;
      this.unread ??= `cannot read ${what}: ${error.message}`;
      return instead;
    };
  }
}
