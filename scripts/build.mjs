// Bundles the command and the daemon into dist/. The package needs nothing else at run time.
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licenceEntry } from './licences.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

/** Loaded on first use, each from a file of its own, so that nobody else pays to parse it. */
const LAZY = {
  yaml: 'yaml',
  unbash: 'shell-parser',
  ignore: 'gitignore',
  'https-proxy-agent': 'proxy-agent',
  'socks-proxy-agent': 'socks-agent',
  '@clack/core': 'prompts',
  './program': 'commands',
  './open-meteo': 'open-meteo',
};

const lazyFiles = {
  name: 'lazy-files',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, kind }) =>
      kind === 'dynamic-import' && LAZY[path]
        ? { path: `./${LAZY[path]}.js`, external: true }
        : undefined,
    );
  },
};

// The command and the daemon are each a shell script and a JavaScript file at once; see launcher.sh.
const launcher = `#!/bin/sh\n':' //; : '\n/*'\n${readFileSync(join(root, 'src/cli/launcher.sh'), 'utf8')}*/\n`;

const { metafile, outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: {
    statusd: 'src/cli/entry.ts',
    'statusd-daemon': 'src/daemon/process/launch.ts',
    daemon: 'src/daemon/process/entry.ts',
    commands: 'src/cli/program.ts',
    'plugin-host': 'streams/providers/plugin/host/main.ts',
    'plugin-guard': 'streams/providers/plugin/host/guard.ts',
    yaml: 'yaml',
    prompts: '@clack/core',
    'shell-parser': 'unbash',
    gitignore: 'ignore',
    'proxy-agent': 'https-proxy-agent',
    'socks-agent': 'socks-proxy-agent',
    'open-meteo': 'streams/providers/weather/open-meteo.ts',
  },
  outdir: dist,
  bundle: true,
  minify: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // Node's own entry to RxJS is CommonJS, from which nothing unused can be dropped.
  alias: { rxjs: join(root, 'node_modules/rxjs/dist/esm/index.js') },
  // `require` spares starting Node's ES module loader.
  supported: { 'dynamic-import': false },
  plugins: [lazyFiles],
  metafile: true,
  write: false,
});

/** node-pty as published, without Windows, whose binaries are nine tenths of its size. */
function nodePtyFiles() {
  const folder = join(root, 'node_modules/node-pty');
  const wanted =
    /^(?:lib\/(?!windows|conpty)\w+\.js|(?:prebuilds\/(?!win32)[^/]+|build\/Release)\/(?:pty\.node|spawn-helper))$/;
  return readdirSync(folder, { recursive: true })
    .filter((path) => wanted.test(path))
    .map((path) => [`node-pty/${path}`, readFileSync(join(folder, path))]);
}

function licences() {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set([...folders, 'node_modules/node-pty'])]
    .sort()
    .map((folder) => licenceEntry(join(root, folder)));
}

const files = Object.fromEntries([
  ...outputFiles.map(({ path, text }) => [relative(dist, path), text]),
  ...nodePtyFiles(),
]);
for (const name of ['statusd.js', 'statusd-daemon.js']) files[name] = launcher + files[name];
// The daemon reads its code as latin1, and esbuild does not escape what is in a regular expression.
files['daemon.js'] = files['daemon.js'].replace(
  /[^\0-\x7f]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
// Without its comments, since it is an argument that `ps` shows.
files['watchdog.sh'] = readFileSync(join(root, 'src/daemon/process/watchdog.sh'), 'utf8').replace(
  /^ *(#.*)?\n/gm,
  '',
);
files['THIRD-PARTY-LICENSES.txt'] = licences().join('\n\n');

mkdirSync(dist, { recursive: true });
for (const path of readdirSync(dist, { recursive: true })) {
  const isNeeded = path in files || Object.keys(files).some((one) => one.startsWith(`${path}/`));
  if (!isNeeded) rmSync(join(dist, path), { recursive: true, force: true });
}
// By rename, since a running daemon may load one of these at any moment.
for (const [path, content] of Object.entries(files)) {
  const temporary = join(dist, `${path}.tmp`);
  mkdirSync(dirname(temporary), { recursive: true });
  writeFileSync(temporary, content);
  chmodSync(temporary, /^statusd\.js$|spawn-helper$/.test(path) ? 0o755 : 0o644);
  renameSync(temporary, join(dist, path));
}
