import { expectList, type Api } from '../api';

const PAGE_SIZE = 100;

/** Jobs or merge requests may be switched off, or be for members only. */
export const HIDDEN = [403, 404];

export const projectPath = (project: string | number) => `/projects/${encodeURIComponent(project)}`;

/** Every entry of a list. */
export const list = <T>(api: Api, path: string, convert: (entry: unknown) => T) =>
  api.list(
    `${path}${path.includes('?') ? '&' : '?'}per_page=${PAGE_SIZE}`,
    (body) => expectList(body).map(convert),
    // A full page can be "not modified" although another page now follows it.
    ({ page, headers, linked }) =>
      linked || Boolean(headers['x-next-page']) || page.length >= PAGE_SIZE,
  );
