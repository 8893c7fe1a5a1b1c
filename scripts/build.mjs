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
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

/** Loaded on first use, each from a file of its own, so that nobody else pays to parse it. */
const LAZY = {
  yaml: 'yaml',
  unbash: 'shell-parser',
  'https-proxy-agent': 'proxy-agent',
  'socks-proxy-agent': 'socks-agent',
  './program': 'commands',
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

// The command is a shell script and a JavaScript file at once; see launcher.sh.
const launcher = `#!/bin/sh\n':' //; : '\n/*'\n${readFileSync(join(root, 'src/cli/launcher.sh'), 'utf8')}*/\n`;

const { metafile, outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: {
    statusd: 'src/cli/entry.ts',
    'statusd-daemon': 'src/daemon/process/launch.ts',
    daemon: 'src/daemon/process/entry.ts',
    commands: 'src/cli/program.ts',
    yaml: 'yaml',
    'shell-parser': 'unbash',
    'proxy-agent': 'https-proxy-agent',
    'socks-agent': 'socks-proxy-agent',
  },
  outdir: dist,
  bundle: true,
  minify: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // Node's own entry to RxJS is CommonJS, from which nothing unused can be dropped.
  alias: { rxjs: join(root, 'node_modules/rxjs/dist/esm/index.js') },
  external: ['node-pty'],
  // `require` spares starting Node's ES module loader.
  supported: { 'dynamic-import': false },
  plugins: [lazyFiles],
  metafile: true,
  write: false,
});

function licences() {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(
      readFileSync(join(root, folder, 'package.json'), 'utf8'),
    );
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}`;
  });
}

const files = Object.fromEntries(outputFiles.map(({ path, text }) => [relative(dist, path), text]));
files['statusd.js'] = launcher + files['statusd.js'];
files['THIRD-PARTY-LICENSES.txt'] = licences().join('\n\n');

mkdirSync(dist, { recursive: true });
for (const name of readdirSync(dist)) {
  if (!(name in files)) rmSync(join(dist, name), { recursive: true });
}
// By rename, since a running daemon may load one of these at any moment.
for (const [name, text] of Object.entries(files)) {
  const temporary = join(dist, `${name}.tmp`);
  writeFileSync(temporary, text);
  chmodSync(temporary, name === 'statusd.js' ? 0o755 : 0o644);
  renameSync(temporary, join(dist, name));
}
