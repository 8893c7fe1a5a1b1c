/** What people call things, with statusd's words for them. */
const SYNONYMS: Readonly<Record<string, string>> = {
  ram: 'memory',
  mem: 'memory',
  bat: 'battery',
  batt: 'battery',
  net: 'network',
  wifi: 'ssid',
  k8s: 'kubecontext',
  kube: 'kubecontext',
  kubernetes: 'kubecontext',
  host: 'hostname',
  loadavg: 'load',
  storage: 'disk',
  time: 'clock',
  mr: 'pr',
  checks: 'ci',
  whoami: 'user',
  uname: 'kernel',
  temperature: 'temp',
  percentage: 'percent',
  pct: 'percent',
  percent: 'usage',
  usage: 'percent',
  sha: 'commit',
  hash: 'commit',
  modified: 'unstaged',
  cmd: 'command',
  refresh: 'interval',
  every: 'interval',
  install: 'setup',
  reload: 'restart',
  ls: 'list',
  set: 'put',
  show: 'get',
};

/** Two letters that changed places count as one mistake. */
function editDistance(a: string, b: string): number {
  let [older, row] = [[0], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replaced = (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? (older[j - 1] ?? 0) + 1 : Infinity;
      next.push(Math.min(replaced, swapped, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    [older, row] = [row, next];
  }
  return row[b.length] ?? 0;
}

const MOST_WORDS = 3;
const wordsOf = (name: string) => name.toLowerCase().match(/[^@._-]+/g) ?? [];

/** The candidate that has the same words or their synonyms; or a field, where it is named alone. */
function byMeaning(word: string, candidates: readonly string[]): string | undefined {
  const words = wordsOf(word);
  if (words.length === 0 || words.length > MOST_WORDS) return undefined;
  const readings = words.map((one) => {
    const first = Object.hasOwn(SYNONYMS, one) ? SYNONYMS[one] : undefined;
    return [one, first, first && SYNONYMS[first]];
  });
  const fits = (theirs: string[]) =>
    theirs.length === words.length && theirs.every((one, i) => readings[i]?.includes(one));
  return (
    candidates.find((one) => fits(wordsOf(one))) ??
    candidates.find((one) => /^@|\./.test(one) && fits(wordsOf(one).slice(1)))
  );
}

/** The candidate that `word` is most likely a misspelling of. */
export function nearestInSpelling(
  word: string,
  candidates: Iterable<string>,
  tolerance = Math.max(2, Math.floor(word.length / 2)),
): string | undefined {
  let best: string | undefined;
  let least = Math.min(tolerance, 16) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** The candidate that `word` most likely means. */
export function nearest(word: string, candidates: Iterable<string>, tolerance?: number) {
  const all = [...candidates];
  return byMeaning(word, all) ?? nearestInSpelling(word, all, tolerance);
}
