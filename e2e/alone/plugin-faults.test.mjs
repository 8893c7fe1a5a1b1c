// Plugins that misbehave. They all run in one daemon, since some take seconds to be stopped.
import { ask, statusOf } from '../support/socket.mjs';
import { expect, shows, soon, test, TICKER, ticks } from '../support/test.mjs';

const IMPORTS = `import { spawn } from 'node:child_process'; import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';`;
const HOST = /plugin-host\.js/;

/** `fault` is on line 4. Each start adds a line to the file `starts-NAME`. */
const plugin = (name, fault) => `${IMPORTS} import fs from 'node:fs'; const kept = [];
export default { api: 1, fields: { n: 'A number.' }, async *watch({ signal }) {
  fs.appendFileSync(process.env.SANDBOX + '/starts-${name}', Date.now() + '\\n'); yield { n: 1 };
  ${fault}
} };`;

const FAULTS = {
  spins: ['for (;;) kept.length = 0;', 'was busy for 5 s'],
  yielding: ['for (;;) await turn();', 'was busy for 5 s'],
  throws: ['kept.a.b;', 'TypeError: Cannot read properties of undefined'],
  later: ["setTimeout(() => { throw new Error('late'); }); await sleep(1e6);", 'late'],
  rejects: ["Promise.reject(new Error('unheard')); await sleep(1e6);", 'unheard'],
  exits: ['process.exit(3);', 'exited with status 3'],
  heap: ['for (;;) kept.push(new Array(1e6).fill(1)), await sleep(20);', 'used more than 256 MiB'],
  buffers: ['for (;;) kept.push(Buffer.alloc(1e7)), await sleep(20);', 'used more than 256 MiB'],
  floods: ['for (let n = 0; ; n++) yield { n };', 'yielded more than 1000 times'],
  prints: ["for (;;) console.log('x');", 'printed more than 1000 times'],
  huge: ["yield { n: 'x'.repeat(2e6) };", 'yielded more than 1 MiB in 5 s'],
  bigint: ['yield { n: 1n };', 'n is not plain JSON: 1n'],
  forks: ["for (;;) spawn('sleep', ['1000'], { detached: true });", 'has 32 child processes'],
};

const errorOf = async (box, name) =>
  (await statusOf(box)).providers.find((one) => one.name === name).last_error?.message;

function configure(box, sources, more = '') {
  const sections = Object.entries(sources).map(([name, source]) => {
    box.write(`home/.config/statusd/${name}.mjs`, source);
    return `[plugin.${name}]\nmodule = "${name}.mjs"\n`;
  });
  box.config(more + sections.join(''));
}

test('each fault is named with its line and retried, and harms no other value', async ({ box }) => {
  const faulty = Object.entries(FAULTS).map(([name, [fault]]) => [name, plugin(name, fault)]);
  const atImport = '\n\n\nfor (;;) Math.random();';
  const names = [...Object.keys(FAULTS), 'loading'];
  configure(
    box,
    {
      ...Object.fromEntries(faulty),
      loading: atImport,
      good: plugin('good', 'for (let n = 2; ; n++) yield { n }, await sleep(100);'),
    },
    `publish = ${JSON.stringify([...names, 'ticker'])}\n${TICKER}`,
  );
  box.server('#{@good_n}');
  const client = await box.attach();
  await shows(client, /\d/);
  const [daemon] = box.daemons();

  const expected = { ...FAULTS, loading: ['', 'was busy for 5 s'] };
  for (const [name, [, message]] of Object.entries(expected)) {
    await soon(() => errorOf(box, name)).toContain(
      `${box.path(`home/.config/statusd/${name}.mjs`)}:4: ${message}`,
    );
  }
  await soon(() => box.lines('starts-exits').length).toBeGreaterThan(2);
  const [first, second, third] = box.lines('starts-exits').map(Number);
  expect([second - first >= 1000, third - second >= 2000]).toEqual([true, true]);
  expect(await ask(box, { op: 'get', key: 'exits.n' })).toMatchObject({ data: 1 });

  const before = client.status();
  await ticks(box, 2);
  await soon(() => client.status()).not.toBe(before);
  expect([box.daemons(), box.lines('starts-good').length]).toEqual([[daemon], 1]);

  await box.statusd(['stop']);
  await soon(() => box.pids(/plugin-host\.js|^sleep 1000/)).toEqual([]);
});

test('nothing is left when the daemon and its watchdog are killed', async ({ box }) => {
  const child = "spawn('sleep', ['1000'], { detached: true });";
  configure(box, {
    idle: plugin('idle', `${child} await sleep(1e6);`),
    stuck: plugin('stuck', `${child} await sleep(50); for (;;);`),
  });
  await Promise.all([box.get('idle.n'), box.get('stuck.n')]);
  await soon(() => [box.pids(HOST).length, box.pids(/^sleep 1000/).length]).toEqual([2, 2]);
  for (const pid of [...box.pids(/^\/bin\/sh -c node=/), ...box.daemons()]) {
    process.kill(pid, 'SIGKILL');
  }
  // Sooner than the stuck one would be stopped for spinning.
  await expect.poll(() => box.processes(), { timeout: 5000 }).toEqual([]);
});

test('a module that cannot be used is explained', async ({ box }) => {
  const valid = "api: 1, fields: { a: 'A.' }";
  const cases = {
    syntax: ['\nconst a = ;', /syntax\.mjs:2: SyntaxError: Unexpected token/],
    unlinked: ["\nimport { no } from 'node:fs';", /unlinked\.mjs:2: SyntaxError: .*'no'/],
    future: ['export default { api: 2 };', /future\.mjs: needs api 2.*upgrade statusd/],
    returns: [
      `export default { ${valid},\nwatch() { return { a: 1 }; } };`,
      /returns\.mjs:2: watch returned \{ a: 1 \}; write it as/,
    ],
  };
  configure(
    box,
    Object.fromEntries(Object.entries(cases).map(([name, [source]]) => [name, source])),
    '[plugin.absent]\nmodule = "statusd-plugin-absent"\n',
  );
  expect(await box.statusd(['check', 'config'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/plugin\.absent\.module: .* run `npm install --prefix /),
  });
  await box.statusd(['status']);
  expect(box.pids(HOST)).toEqual([]);
  for (const [key, [, message]] of Object.entries(cases)) {
    expect((await ask(box, { op: 'get', key })).error).toMatch(message);
  }
});
