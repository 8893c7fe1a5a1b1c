import fs from 'node:fs';
import { run } from './support/forge.mjs';
import { ROOT } from './support/sandbox.mjs';
import { expect, needs, shows, test } from './support/test.mjs';

const blocks = (page, language) =>
  [
    ...fs
      .readFileSync(`${ROOT}/${page}`, 'utf8')
      .matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g')),
  ].map(([, text]) => text);

// The examples that begin with npm are run by the package tests.
test("the README's examples work, in their order", async ({ box, forge }) => {
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(repo), [run('build', 'success')]);
  box.config(forge.section());
  box.write('home/.tmux.conf', '');
  const client = await box.attach(['new'], { cwd: repo });
  const env = { TMUX: box.tmux('display', '-p', '#{socket_path},#{pid},0') };
  let output = '';
  for (const script of blocks('README.md', 'sh').filter((text) => text.startsWith('statusd'))) {
    const { status, stdout, stderr } = await box.run('sh', ['-ec', script], {
      cwd: repo,
      env,
      input: 'y\n',
    });
    expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: '' });
    output += stdout;
  }
  expect(output).toMatch(/statusd is running[^]*\nmain\nmain\n.*\tbuild\t/);
  const [, themed, own] = blocks('README.md', 'tmux');
  box.tmux('source-file', box.write('example.tmux', themed));
  await shows(client, /\ue0b6GIT +main\ue0b4 \ue0b6CI +✓1/);
  box.tmux('source-file', box.write('example.tmux', own));
  await shows(client, /main {2}✓1 {3}CPU +\d+% MEM +\d+%/);
});

test("the protocol's socat example works", async ({ box, skip }) => {
  needs(skip, 'socat');
  const { stdout } = await box.run('sh', ['-ec', blocks('docs/protocol.md', 'sh')[0]]);
  expect(Object.keys(JSON.parse(stdout))).toEqual(
    Object.keys(JSON.parse(blocks('docs/protocol.md', 'json')[0])),
  );
});
