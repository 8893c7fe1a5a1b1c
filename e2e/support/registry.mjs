import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { ROOT } from './sandbox.mjs';

/** An npm registry on loopback that serves this checkout's own node_modules. */
export async function serveRegistry() {
  const { packages } = JSON.parse(fs.readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const installed = Object.keys(packages)
    .filter((path) => path && fs.existsSync(join(ROOT, path)))
    .map((path) => ({
      path,
      manifest: JSON.parse(fs.readFileSync(join(ROOT, path, 'package.json'), 'utf8')),
    }));
  const asked = [];
  const server = createServer((request, response) => {
    const [name, file] = decodeURIComponent(request.url.slice(1)).split('/-/');
    asked.push(name);
    const versions = installed.filter(({ manifest }) => manifest.name === name);
    const wanted = versions.find(({ manifest }) => file?.endsWith(`-${manifest.version}.tgz`));
    if (wanted) {
      const folder = join(ROOT, wanted.path);
      spawn('tar', [
        '-c',
        '--exclude=node_modules',
        '-C',
        dirname(folder),
        basename(folder),
      ]).stdout.pipe(response);
    } else if (versions.length > 0 && !file) {
      const entries = versions.map(({ manifest }) => [
        manifest.version,
        { ...manifest, dist: { tarball: `${url}/${name}/-/x-${manifest.version}.tgz` } },
      ]);
      response.end(JSON.stringify({ name, versions: Object.fromEntries(entries) }));
    } else response.writeHead(404).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, asked, close: () => server.close().closeAllConnections() };
}
