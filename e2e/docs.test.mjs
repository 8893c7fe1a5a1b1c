// Runs the examples in the README and the docs.
import fs from 'node:fs';
import { run } from './support/forge.mjs';
import { ROOT } from './support/sandbox.mjs';
import { expect, needs, soon, test } from './support/test.mjs';

const PAGES = [
  'README.md',
  ...fs
    .readdirSync(`${ROOT}/docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function blocksIn(page) {
  const text = fs.readFileSync(`${ROOT}/${page}`, 'utf8');
  return Array.from(text.matchAll(/^```(\w+)\n([^]*?)^```/gm), ([, language, body]) => ({
    language,
    body,
  }));
}
const bodies = (page, wanted) =>
  blocksIn(page).flatMap(({ language, body }) => (language === wanted ? body : []));

/** In expected output, `…` stands for anything, and numbers and spacing may differ. */
function like(expected) {
  const pattern = expected
    .trim()
    .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
    .replaceAll('/home/you', '\\S+')
    .replaceAll('…', '.*')
    .replace(/\d+(?=%|:\d\d)|(?<=:)\d\d/g, '\\d+')
    .replace(/ +/g, ' +');
  return new RegExp(`^${pattern}$`);
}

/** A client in a repository whose commit has two passing checks. */
async function reader(box, forge) {
  const cwd = box.repo('home/project', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(cwd), [run('build', 'success'), run('test', 'success')]);
  box.config(forge.section());
  box.sysroot({
    'proc/stat': 'cpu 1 0 0 9',
    'proc/meminfo': 'MemTotal: 100 kB\nMemAvailable: 59 kB',
  });
  const client = await box.attach(['new', '-s', 'work', '-n', 'sh'], { cwd });
  const env = { TMUX: box.tmux('display', '-p', '#{socket_path},#{pid},0'), TMUX_PANE: '%0' };
  async function type(transcript) {
    for (const step of transcript.split(/^\$ /m).slice(1)) {
      const [command, ...output] = step.split('\n');
      const { stdout, stderr } = await box.run('sh', ['-c', command], { cwd, env });
      expect((stdout + stderr).trim(), command).toMatch(like(output.join('\n')));
    }
  }
  return { client, type };
}

test('each step of Getting started gives the output and the line that it shows', async ({
  box,
  forge,
}) => {
  const { client, type } = await reader(box, forge);
  let lines = 0;
  for (const { language, body } of blocksIn('docs/getting-started.md')) {
    if (language === 'console') await type(body);
    if (language === 'tmux') box.tmux('source-file', box.write('step.conf', body));
    if (language === 'toml') {
      box.config(forge.section() + body);
      await soon(async () => (await box.statusd(['get', 'todo'])).status).not.toBe(2);
    }
    if (language === 'text' && body.startsWith('work')) {
      client.type('\r');
      await soon(() => client.status()).toMatch(like(body));
      lines++;
    }
  }
  expect(lines).toBe(3);
});

test("the README's two ways to start work, and its script shows in the themed line", async ({
  box,
  forge,
}) => {
  box.write('home/.tmux.conf', `set -g status-right '<#(whoami)>'\n`);
  const { client } = await reader(box, forge);
  const setups = bodies('README.md', 'sh').filter((body) => body.startsWith('statusd setup'));
  const outputs = [];
  for (const setup of setups) {
    outputs.push(
      (
        await box.run('sh', ['-c', setup], {
          input: 'y\n',
          env: { TMUX: box.tmux('display', '-p', '#{socket_path},#{pid},0') },
        })
      ).stdout,
    );
  }
  expect(outputs).toEqual([
    expect.stringContaining('1 of 1 job'),
    expect.stringContaining('statusd is running'),
  ]);
  box.config(forge.section() + bodies('README.md', 'toml')[0]);
  box.tmux('source-file', box.write('step.conf', bodies('README.md', 'tmux')[1]));
  client.type('\r');
  await soon(() => client.status()).toMatch(/FILES\W+1\b.*GIT\W+main/);
});

test("the other pages' commands print what they show", async ({ box, forge }) => {
  const { type } = await reader(box, forge);
  const transcripts = PAGES.filter((page) => !page.includes('getting-started')).flatMap((page) =>
    bodies(page, 'console'),
  );
  expect(transcripts.length).toBeGreaterThan(5);
  for (const transcript of transcripts) await type(transcript);
});

test('tmux accepts every config example, and statusd knows every name in them', async ({ box }) => {
  box.server('', { start: false });
  const examples = PAGES.flatMap((page) => bodies(page, 'tmux')).map((body) =>
    body.replace(/^run.*/gm, ''),
  );
  expect(examples.length).toBeGreaterThan(10);
  for (const example of examples) box.tmux('source-file', box.write('example.conf', example));
  const names = new Set(examples.join('').match(/(?<=#[{<]\??)@\w+/g));
  box.tmux('set', '-gu', '@statusd-theme', ';', 'set', '-gu', '@statusd-preset');
  box.tmux('set', '-g', 'status-right', Array.from(names, (name) => `#{${name}}`).join(''));
  await box.statusd(['start']);
  const { published } = JSON.parse((await box.statusd(['status'])).stdout);
  expect([...names].filter((name) => !published.includes(name))).toEqual([]);
});

test("the protocol's socat example works", async ({ box, skip }) => {
  needs(skip, 'socat');
  const { stdout } = await box.run('sh', ['-ec', bodies('docs/protocol.md', 'sh')[0]]);
  expect(Object.keys(JSON.parse(stdout))).toEqual(
    Object.keys(JSON.parse(bodies('docs/protocol.md', 'json')[0])),
  );
});
