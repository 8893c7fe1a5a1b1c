// An ESLint rule. Unlike `import-x/no-cycle`, it follows type imports too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const RELATIVE_IMPORT = /\bfrom '(\.[^']*)'/g;

const fileOf = (importer, specifier) => `${resolve(dirname(importer), specifier)}.ts`;

function importsOf(file) {
  const source = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return Array.from(source.matchAll(RELATIVE_IMPORT), (match) => fileOf(file, match[1]));
}

/** A chain of imports that leads from `file` to `goal`, if there is one. */
function chain(file, goal, visited) {
  if (file === goal) return [file];
  if (visited.has(file)) return undefined;
  visited.add(file);
  for (const next of importsOf(file)) {
    const rest = chain(next, goal, visited);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export default {
  create(context) {
    const { filename, cwd } = context;
    const visited = new Set();
    return {
      ':matches(ImportDeclaration, ExportNamedDeclaration)[source.value=/^\\./]'(node) {
        const cycle = chain(fileOf(filename, node.source.value), filename, visited);
        const names = cycle?.map((file) => relative(cwd, file)).join(' -> ');
        if (names) context.report({ node, message: `Import cycle: ${names}` });
      },
    };
  },
};
