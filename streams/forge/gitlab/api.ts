import { cutOff, expectList, type Api, type PageInfo } from '../api';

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
