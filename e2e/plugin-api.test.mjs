// Plugins as providers. e2e/plugins.test.mjs is about tmux's plugins.
import fs from 'node:fs';
import { ask, openSocket, records, statusOf } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';
import { themedServer } from './support/themed.mjs';

const FOLDER = 'home/.config/statusd';
const hosts = (box) => box.pids(/plugin-host\.js/);

/** Notes each call and each abort in the file `calls`. */
const WHERE = `import fs from 'node:fs';
import { basename } from 'node:path';
const note = (text) => fs.appendFileSync(process.env.SANDBOX + '/calls', text + '\\n');
export default {
  api: 1,
  scope: 'path',
  fields: { name: 'The folder.', size: 'A number.' },
  segment: { label: 'AT', format: '{name}{? {size}}' },
  watch({ path, options, signal }) {
    const name = basename(path);
    note(name);
    signal.onabort = () => note('abort ' + name);
    return { subscribe(observer) {
      if (name === 'bad') observer.error(new Error('not here'));
      observer.next({ name, size: options.size });
      return { unsubscribe() {} };
    } };
  },
};`;

test('a path plugin runs once for each shown directory, in one process, while it is wanted', async ({
  box,
}) => {
  const odd = '#(touch ran)#[bg=red]';
  const one = box.mkdir('one');
  box.write(`${FOLDER}/where.mjs`, WHERE);
  box.write('one/where.mjs', "throw new Error('loaded from the pane');");
  box.config('[plugin.where]\nmodule = "./where.mjs"\n[script.plugin]\ncommand = "echo s"');
  box.server('#{@plugin}', { cwd: one });
  box.tmux('split-window', '-c', one);
  box.tmux('new-window', '-d', '-c', box.mkdir(odd).replaceAll('#', '##').replace('##[', '#['));
  const client = await box.attach();
  await shows(client, 's');
  expect(hosts(box)).toEqual([]);

  box.tmux('set', '-g', 'status-right', '[#{E:@where}]');
  await box.statusd(['start']);
  await shows(client, 'AT one');
  const running = hosts(box);
  expect([running.length, box.lines('calls')]).toEqual([1, ['one']]);
  box.tmux('next-window', '-t', 'main');
  await shows(client, `AT ${odd}`);
  await soon(() => box.lines('calls')).toContain('abort one');
  expect(hosts(box)).toEqual(running);

  await client.detach();
  await soon(() => hosts(box)).toEqual([]);
});

test('get, watch and providers learn its scope and fields, and one directory fails alone', async ({
  box,
}) => {
  const module = box.write('where.mjs', WHERE);
  box.config(['a', 'b', 'c'].map((name) => `[plugin.${name}]\nmodule = "${module}"\n`).join(''));
  const [path, bad] = [box.mkdir('one'), box.mkdir('bad')];
  expect(await box.get('a.name', path)).toBe('one');
  const get = (key, where = path) => ask(box, { op: 'get', key, path: where });
  expect((await get('a.name', bad)).error).toBe(`a: ${module}:14: not here`);
  expect(await get('a')).toMatchObject({ data: { name: 'one', size: null }, source: 'plugin' });
  expect((await get('a.nmae')).error).toContain('did you mean a.name?');
  expect(box.lines('calls').filter((call) => call === 'one')).toHaveLength(1);

  const watcher = await openSocket(box);
  expect((await watcher.request({ op: 'watch', key: 'b.name', path })).data).toBe('one');
  expect((await box.statusd(['providers', 'c'], { cwd: path })).stdout).toMatch(
    /c\.name\s+#\{@c_name\}\s+one\s+The folder\./,
  );
});

test('it is a part of a themed line, with thresholds, and gets new options without a restart', async ({
  box,
}) => {
  box.write(`${FOLDER}/where.mjs`, WHERE);
  const config = (size) =>
    `left = []\nright = ["where"]\n[plugin.where]\nmodule = "where.mjs"\ncritical = 90\nshow = "warn"\noptions = { size = ${size} }`;
  const client = await themedServer(box, config(95), { cwd: box.mkdir('one') });
  await shows(client, /AT +one 95/);
  const running = hosts(box);
  box.config(`theme = "nord"\n${config(5)}`);
  await shows(client, /^(?!.*AT)/);
  expect(await box.get('where.size', box.path('one'))).toBe('5');
  expect(hosts(box)).toEqual(running);
});

test('saving it, or a file that it imports, reloads it', async ({ box }) => {
  const source = (label) => `import { word } from './word.mjs';
export default { api: 1, fields: { word: '' }, segment: { label: '${label}' },
  async *watch() { console.log('hello'); yield { word, wrod: 1 }; } };`;
  // As a dotfile manager links it.
  const real = box.write('dotfiles/p.mjs', source('A'));
  box.write('dotfiles/word.mjs', "export const word = 'one';");
  box.config('[plugin.p]\nmodule = "~/p.mjs"');
  fs.symlinkSync(real, box.path('home/p.mjs'));
  box.server('#{@p} #{@p_stale}');
  const client = await box.attach();
  await shows(client, 'A one 0');
  expect((await statusOf(box)).warnings).toEqual([
    `${real}:3: yields wrod, which is ignored; add it to fields`,
  ]);

  const logged = await records(box);
  box.write(real, source('B'));
  await shows(client, 'B one 0');
  await soon(logged).toContainEqual(expect.objectContaining({ provider: 'p', msg: 'hello' }));
  fs.writeFileSync(box.path('dotfiles/word.mjs'), '\nexport const word = ;');
  await shows(client, 'B one 1');
  expect((await box.statusd(['check', 'p'])).stdout).toContain('word.mjs:2: SyntaxError');
  fs.writeFileSync(box.path('dotfiles/word.mjs'), "export const word = 'two';");
  await shows(client, 'B two 0');
  await soon(() => hosts(box).length).toBe(1);
});

test('a package beside the config is found through its exports, and never one in the working directory', async ({
  box,
}) => {
  function install(folder, name) {
    const root = `${folder}/node_modules/@me/plugin`;
    box.write(
      `${root}/main.js`,
      `export default { api: 1, fields: { name: '' }, async *watch() { yield { name: '${name}' }; } };`,
    );
    box.write(`${root}/package.json`, '{ "type": "module", "exports": { "import": "./main.js" } }');
  }
  install('.', 'from the repository');
  box.config('[plugin.p]\nmodule = "@me/plugin"');
  expect((await box.statusd(['get', 'p.name'])).stderr).toContain(
    'not installed beside the config',
  );
  install(FOLDER, 'beside');
  await soon(async () => (await ask(box, { op: 'get', key: 'p.name' })).data).toBe('beside');
});
