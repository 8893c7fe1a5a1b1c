// Writes the reference, the manual page and the JSON Schema. A test fails when they are out of date.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { renderDocs } from './render.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const outfile = join(root, '.build/declarations.cjs');
await build({
  entryPoints: [join(root, 'scripts/docs/declarations.mjs')],
  outfile,
  bundle: true,
  platform: 'node',
});

const declarations = createRequire(import.meta.url)(outfile);
for (const [path, text] of Object.entries(renderDocs(declarations))) {
  writeFileSync(join(root, path), text);
}
