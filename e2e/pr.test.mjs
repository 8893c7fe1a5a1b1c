import { run } from './support/forge.mjs';
import { expect, shows, test, TICKER, ticks } from './support/test.mjs';

const TITLE = "#(touch ran) #[fg=red]#{pid} '$HOME' 100%H \x1b[2J";

function project(box, forge, config = '') {
  box.env.GH_ENTERPRISE_TOKEN = 'secret';
  box.config(`${config}\n${forge.section()}`);
  const repo = box.repo('repo', { branch: 'topic', remote: 'https://forge.example/o/r' });
  return {
    repo,
    pull: forge.pull('o/r', 482, { title: TITLE, sha: box.git(repo, 'rev-parse', 'HEAD') }),
  };
}

test('it follows the branch, and its title stays text', async ({ box, forge }) => {
  const { repo } = project(box, forge);
  forge.reviews = 2;
  box.server('#{@reviews} #{@pr} #{E:@pr_title}', { cwd: repo });
  const client = await box.attach(undefined, { cols: 160 });
  await shows(client, /\[2 to review #482 ready #\(touch ran\) #\[fg=red\]#\{pid\} '\$HOME' 100%H/);
  box.git(repo, 'switch', '-c', 'other');
  await shows(client, '2 to review  ');
  expect([box.read('ran'), box.read('repo/ran')]).toEqual([undefined, undefined]);
});

test('notify tells of a request for changes, an approval and a merge', async ({ box, forge }) => {
  const { repo, pull } = project(box, forge, '[ci]\nttl = "100ms"\nnotify = true');
  box.server('#{@pr}', { cwd: repo });
  const client = await box.attach();
  await shows(client, '#482 ready');
  for (const [change, news, segment] of [
    [{ reviews: [{ by: 1, state: 'CHANGES_REQUESTED' }] }, 'needs changes', '#482 ✗'],
    [{ reviews: [{ by: 1, state: 'APPROVED' }] }, 'was approved', '#482 ✓ ready'],
    [{ state: 'merged' }, 'was merged', '#482 merged'],
  ]) {
    Object.assign(pull, change);
    await shows(client, new RegExp(`statusd: #482 ${news}: #\\(touch ran\\)`));
    client.type(' ');
    await shows(client, segment);
  }
});

test("notify and the inbox do not run a user's script that is named pr", async ({ box, forge }) => {
  const script = '[script.pr]\ncommand = "touch ran"\nscope = "path"\n';
  const { repo } = project(box, forge, `${TICKER}${script}[ci]\nnotify = true`);
  box.server('#{@git_branch} #{@ticker}', { cwd: repo });
  await shows(await box.attach(), /topic/);
  expect((await box.statusd(['inbox', '--json'])).status).toBe(0);
  await ticks(box, 3);
  expect(box.read('repo/ran')).toBeUndefined();
});

test('statusd pr prints it, opens it, and says when there is none', async ({ box, forge }) => {
  const { repo, pull } = project(box, forge);
  forge.project('o/r', { rules: { approvals: 1 } });
  pull.threads = [false];
  box.env.BROWSER = box.script('browser', 'echo "$1" > "$SANDBOX/opened"');
  const pr = (...flags) => box.statusd(['pr', ...flags], { cwd: repo });
  const { stdout } = await pr('--open');
  expect(stdout.split('\n').slice(1)).toEqual([
    'open, review required, 1 unresolved thread',
    pull.url,
    '',
  ]);
  expect([stdout.includes('\x1b'), box.read('opened')]).toEqual([false, `${pull.url}\n`]);
  expect(JSON.parse((await pr('--json')).stdout)).toEqual({
    number: 482,
    title: TITLE,
    url: pull.url,
    state: 'open',
    review: 'required',
    conflicts: false,
    threads: 1,
    mergeable: false,
    blocked_by: 'review',
    ready: false,
  });
  box.git(repo, 'switch', '-c', 'other');
  expect(await pr()).toMatchObject({ status: 1, stderr: 'statusd: other has no pull request\n' });
  expect(box.daemons()).toEqual([]);
});

test("a user's own script, stored value or option keeps a name that a newer provider has", async ({
  box,
  forge,
}) => {
  const { repo } = project(box, forge, '[script.pr]\ncommand = "echo mine"');
  box.server('#{@pr} #{@reviews} #{@reviews_url}', { cwd: repo, conf: 'set -g @reviews_url own' });
  forge.reviews = 1;
  const client = await box.attach();
  await shows(client, 'mine 1 to review own');
  await box.statusd(['put', 'reviews', '7']);
  await shows(client, 'mine 7 own');
  await box.statusd(['put', 'reviews', 'null']);
  box.config(forge.section());
  await shows(client, '#482 ready 1 to review own');
});

test('the line follows a blocked merge to ready, and drops ready for a failed check', async ({
  box,
  forge,
}) => {
  const { repo, pull } = project(box, forge, '[ci]\nttl = "100ms"');
  forge.set('o/r', pull.sha, [run('test', 'success')]);
  forge.project('o/r', { rules: { other: 'code_scanning' } });
  box.server('#{@ci_status} #{@pr}.', { cwd: repo });
  const client = await box.attach();
  await shows(client, 'merge rule (expected)|test #482.');
  expect(await box.statusd(['ci', '-v'], { cwd: repo })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/blocks the merge of #482.*code_scanning/),
  });
  forge.project('o/r', { rules: undefined });
  await shows(client, 'test #482 ready.');
  forge.set('o/r', pull.sha, [run('test', 'success'), run('lint', 'failure')]);
  await shows(client, 'lint|test #482.');
  const { stdout } = await box.statusd(['pr'], { cwd: repo });
  expect(stdout).toContain('open, not all checks have passed');
});
