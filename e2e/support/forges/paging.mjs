/** One page of a list, as a response. Gitea counts in a header, and may send no `Link`. */
export function paged(url, items, wrap = (page) => page) {
  const isGitea = url.pathname.startsWith('/api/v1/');
  const asked = Number(url.searchParams.get(isGitea ? 'limit' : 'per_page') ?? 20);
  const size = Math.min(isGitea ? 50 : 100, asked);
  const page = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', page + 1);
  const link = page * size < items.length ? { link: `<${next}>; rel="next"` } : {};
  const numbered = items.map((item, i) => item && { id: i + 1, ...item });
  const total = url.pathname.startsWith('/api/v4/') && { 'x-total': items.length };
  const headers = isGitea ? { 'x-total-count': items.length } : { ...link, ...total };
  return [200, headers, wrap(numbered.slice((page - 1) * size, page * size))];
}

export const ok = (body) => (body ? [200, {}, body] : [404]);
export const isOpen = ({ state }) => state !== 'merged' && state !== 'closed';
