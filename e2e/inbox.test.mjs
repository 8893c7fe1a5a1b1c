import { run } from './support/forge.mjs';
import { expect, shows, soon, test } from './support/test.mjs';

/** The client is in %0. %1 has failed, and its branch has trouble; %2 waits in another session. */
async function busyDay(box, forge) {
  box.env.GH_ENTERPRISE_TOKEN = 'secret';
  box.env.BROWSER = box.script('browser', 'echo "$1" > "$SANDBOX/opened"');
  box.config(forge.section());
  const repo = box.repo('repo', { branch: 'topic', remote: 'https://forge.example/o/r' });
  const sha = box.git(repo, 'rev-parse', 'HEAD');
  forge.set('o/r', sha, [run('lint', 'failure'), run('test', 'success')]);
  forge.pull('o/r', 482, {
    title: 'Add \x1b[2Ja cart',
    sha,
    reviews: [{ by: 1, state: 'CHANGES_REQUESTED' }],
  });
  forge.reviews = 2;
  box.server('#{pane_id}');
  box.tmux('new-window', '-d', '-n', 'api', '-c', repo, ';', 'new', '-ds', 'other', '-n', 'agent');
  box.tmux('split-window', '-d', '-t', '%1', '-c', repo);
  await box.statusd(['mark', 'failed', 'make', '--pane', '%1']);
  await box.statusd(['mark', 'waiting', 'may I?', '--pane', '%2']);
}

test('piped, it is a table of all that needs the user, the most urgent first', async ({
  box,
  forge,
}) => {
  await busyDay(box, forge);
  await box.statusd(['mark', 'working', '--pane', '%0']);
  const { stdout, stderr } = await box.statusd(['inbox']);
  expect(stderr).toBe('');
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.replace(/ {2,}/g, '|').replace(/\|\d+s/, '|AGE')),
  ).toEqual([
    'STATE|WHERE|REASON|AGE|BRANCH|TARGET',
    'waiting|other:0 agent|may I?|AGE|%2',
    'failed|main:1 api|make|AGE|topic|%1',
    expect.stringMatching(/^checks\|main:1 api\|1 of 2 checks failed\|topic\|http/),
    expect.stringMatching(/^changes\|main:1 api\|#482 Add \[2Ja cart\|topic\|http.*\/482$/),
    `review|o/r|#1 Change 1|AGE|${forge.url}/o/r/pull/1`,
    `review|o/r|#2 Change 2|AGE|${forge.url}/o/r/pull/2`,
  ]);
});

test('in a popup it is live, and Enter opens the page or goes to the pane', async ({
  box,
  forge,
}) => {
  await busyDay(box, forge);
  box.tmux('bind', 'i', 'display-popup', '-E', '-w', '90%', '-h', '80%', 'statusd inbox');
  const client = await box.attach();
  const screen = () => soon(() => client.text());
  const closed = () => screen().not.toContain('│');
  client.type('\x02i');
  await screen().toContain('6 things need you');
  await box.statusd(['mark', 'done', 'built', '--pane', '%3']);
  await screen().toMatch(/✓ done +main:1 api +built/);
  client.type('jx');
  await screen().not.toContain('make');
  client.type('\x1b[Bj');
  await screen().toContain('> ✎ changes');
  client.type('\r');
  await soon(() => box.read('opened')).toContain('/pull/482');
  await closed();

  client.type('\x02i');
  await screen().toContain('> ? waiting');
  client.type('\r');
  await shows(client, '%2');
  await closed();
});
