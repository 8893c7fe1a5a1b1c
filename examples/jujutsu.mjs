// The current change and the nearest bookmark, in a Jujutsu repository.
import { execFile } from 'node:child_process';
import { on } from 'node:events';
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

// Without --ignore-working-copy, jj would record an operation, and so set off the watcher.
const LOG = ['log', '--ignore-working-copy', '--no-graph', '--color=never', '--limit=1'];

function findRepository(path) {
  const repo = resolve(path, '.jj/repo');
  if (!fs.existsSync(repo)) return path === '/' ? undefined : findRepository(dirname(path));
  // In a second workspace, `repo` is a file that names the first one's folder.
  return fs.statSync(repo).isFile() ? resolve(path, '.jj', fs.readFileSync(repo, 'utf8')) : repo;
}

export default {
  api: 1,
  scope: 'path',
  fields: { change: "The working copy's change ID.", bookmark: 'The nearest bookmark below it.' },
  segment: { label: 'JJ', format: '{change}{? {bookmark}}' },
  async *watch({ path, signal }) {
    const log = (revisions, template) =>
      promisify(execFile)('jj', [...LOG, '-r', revisions, '-T', template], { cwd: path, signal });
    while (!findRepository(path)) {
      yield {};
      await sleep(5000, null, { signal });
    }
    // Each operation replaces the file in this folder, which causes several events.
    const heads = `${findRepository(path)}/op_heads/heads`;
    const events = on(fs.watch(heads, { signal }), 'change');
    for (let seen; ; await events.next()) {
      if (seen === fs.readdirSync(heads).join()) continue;
      seen = fs.readdirSync(heads).join();
      const change = await log('@', 'change_id.shortest(4)');
      const bookmark = await log('::@ & bookmarks()', 'local_bookmarks.map(|b| b.name())');
      yield { change: change.stdout, bookmark: bookmark.stdout };
    }
  },
};
