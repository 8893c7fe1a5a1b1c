import fs from 'node:fs';

const OPERATIONS = {
  am: /am session/,
  rebase: /rebase in progress|currently (rebasing|editing|splitting)/,
  merge: /merging|merge --abort/,
  'cherry-pick': /cherry-pick/i,
  revert: /revert/i,
  bisect: /bisecting/,
};

function asker(box, directory) {
  return (...args) => {
    try {
      return box.git(directory, '--no-optional-locks', ...args) || null;
    } catch {
      return null;
    }
  };
}

export function trueCounts(box, directory) {
  const rows = asker(box, directory)('status', '--porcelain=v2')?.split('\n') ?? [];
  const count = (pattern) => rows.filter((row) => pattern.test(row)).length;
  return {
    staged: count(/^[12] [^.]/),
    unstaged: count(/^[12] .[^.]/),
    untracked: count(/^\?/),
    conflicts: count(/^u/),
    dirty: rows.length > 0,
  };
}

/** git's own answers, by other commands than statusd uses where there are any. */
export function truth(box, directory) {
  const ask = asker(box, directory);
  const rows = ask('status', '--porcelain=v2', '--branch', '--show-stash').split('\n');
  const header = (name) =>
    rows.find((row) => row.startsWith(`# ${name} `))?.slice(name.length + 3) ?? null;
  const [ahead = null, behind = null] = header('branch.ab')?.match(/\d+/g).map(Number) ?? [];
  const commit = ask('rev-parse', '--verify', 'HEAD');
  const gitDir = ask('rev-parse', '--absolute-git-dir');
  // During a merge `git status` says nothing of an `am` around it, though git's prompt does.
  const story =
    ask('status') + (fs.existsSync(`${gitDir}/rebase-apply/applying`) ? 'am session' : '');
  const steps = [
    'rebase-merge/msgnum',
    'rebase-merge/end',
    'rebase-apply/next',
    'rebase-apply/last',
  ];
  const base = commit ?? ask('hash-object', '-t', 'tree', '/dev/null');
  const numbers =
    ask('-c', 'diff.autoRefreshIndex=false', 'diff', '--numstat', '--ignore-submodules', base) ??
    '';
  const lines = (column) =>
    numbers.split('\n').reduce((total, row) => total + (Number(row.split('\t')[column]) || 0), 0);
  return {
    root: ask('rev-parse', '--show-toplevel'),
    branch: ask('branch', '--show-current'),
    detached: header('branch.head') === '(detached)',
    commit,
    short: ask('rev-parse', '--short', 'HEAD'),
    tag: ask('describe', '--tags', '--exact-match'),
    state: Object.keys(OPERATIONS).find((state) => OPERATIONS[state].test(story)) ?? 'clean',
    step:
      steps
        .flatMap((file) =>
          fs.existsSync(`${gitDir}/${file}`) ? box.read(`${gitDir}/${file}`).trim() : [],
        )
        .join('/') || null,
    rebasing: /rebasing branch '(.*)' on/.exec(story)?.[1] ?? null,
    upstream: header('branch.upstream'),
    ahead,
    behind,
    stash: Number(header('stash')),
    added: lines(0),
    deleted: lines(1),
    ...trueCounts(box, directory),
  };
}
