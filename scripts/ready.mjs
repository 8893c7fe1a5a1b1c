// Builds if the build is missing or out of date. Without node_modules, it fetches only what the build
// needs, and removes that afterwards. With --tmux, it also requires tmux. With --dev, it installs
// all the development tools, and keeps them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const at = (...names) => join(root, ...names);
const modified = (path) => fs.statSync(at(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const INSTALL = [
  'install',
  '--global=false',
  '--include=dev',
  '--ignore-scripts',
  '--no-save',
  '--no-audit',
  '--no-fund',
];

// npm lies beside Node. A tmux server's PATH may have neither, or older ones.
const env = { ...process.env, PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}` };

function run(file, args) {
  // On stderr, since `npm pack` has its result read from stdout.
  const { status, error } = spawnSync(file, args, { cwd: root, env, stdio: ['ignore', 2, 2] });
  if (error) console.error(`statusd: cannot run ${file}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const sources = ['src', 'streams', 'scripts'].flatMap((folder) =>
  fs.readdirSync(at(folder), { recursive: true }).map((name) => join(folder, name)),
);

/** Puts the packages that the build imports in node_modules, at the lockfile's versions, until this process ends. */
function borrowBuildTools() {
  const code = [...sources.filter((path) => path.endsWith('.ts')), 'scripts/build.mjs']
    .map((path) => fs.readFileSync(at(path), 'utf8'))
    .join('\n');
  const imports = code.matchAll(/(?:from |import\(|require\()'((?:@[^/']+\/)?[^/']+)/g);
  const needed = new Set(['node-pty', ...Array.from(imports, ([, name]) => name)]);
  const { devDependencies: all } = JSON.parse(fs.readFileSync(at('package.json'), 'utf8'));
  const devDependencies = Object.fromEntries(
    Object.entries(all).filter(([name]) => needed.has(name)),
  );

  const folder = fs.mkdtempSync(at('.tools-'));
  process.on('exit', () => {
    for (const path of [folder, at('node_modules')]) {
      fs.rmSync(path, { recursive: true, force: true });
    }
  });
  fs.writeFileSync(join(folder, 'package.json'), JSON.stringify({ devDependencies }));
  if (modified('package-lock.json')) {
    fs.cpSync(at('package-lock.json'), join(folder, 'package-lock.json'));
  }
  // Peers are tools such as TypeScript, which the build does not use.
  run('npm', [...INSTALL, '--legacy-peer-deps', '--prefix', folder]);
  fs.rmSync(at('node_modules'), { recursive: true, force: true });
  fs.renameSync(join(folder, 'node_modules'), at('node_modules'));
}

if (
  process.argv.includes('--tmux') &&
  spawnSync(process.env.STATUSD_TEST_TMUX || 'tmux', ['-V']).error
) {
  console.error(
    'statusd: tmux is missing; install it with `sudo apt install tmux` or `brew install tmux`',
  );
  process.exit(1);
}

const hasTools = fs.existsSync(at('node_modules/esbuild'));
// npm writes that file only after it has run `prepare`.
const inInstall = process.env.npm_lifecycle_event === 'prepare';
const isOutdated =
  modified('package-lock.json') > modified('node_modules/.package-lock.json') + 5000;
if (hasTools ? isOutdated && !inInstall : process.argv.includes('--dev')) run('npm', INSTALL);

const built = modified('dist/statusd.js');
if ([...sources, 'package-lock.json'].some((path) => modified(path) >= built)) {
  if (!fs.existsSync(at('node_modules/esbuild'))) borrowBuildTools();
  run(process.execPath, ['scripts/build.mjs']);
}
