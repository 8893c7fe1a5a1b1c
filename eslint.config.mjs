import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import regexp from 'eslint-plugin-regexp';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import noImportCycle from './scripts/no-import-cycle.mjs';

/** Each layer may import only from those after it. Folders in one array may not import each other. */
function layers(root, order) {
  const paths = order.map((layer) => [layer].flat().map((name) => `${root}/${name}`));
  return paths.flatMap((layer, index) =>
    layer.flatMap((target) =>
      paths
        .slice(0, index + 1)
        .flat()
        .filter((from) => from !== target)
        .map((from) => ({ target, from, message: `${target} may not depend on ${from}.` })),
    ),
  );
}

/** The rest of link/ is its implementation. */
const LINK_INTERFACE = ['connection', 'quote', 'variables', 'clients', 'requery'].map(
  (name) => `./${name}.ts`,
);
const FEATURES = readdirSync(new URL('src/features', import.meta.url)).filter(
  (name) => !name.endsWith('.ts'),
);
const ZONES = [
  ...layers('.', ['src', 'streams']),
  ...layers('streams', [
    ['providers', 'placeholders'],
    'forge',
    'git',
    'runtime',
    'operators',
    'system',
    'text',
    'limits.ts',
  ]),
  ...layers('src', ['cli', 'daemon', 'features', 'protocol', 'tmux']),
  ...layers('src/features', [FEATURES]),
  ...layers('src/tmux', ['publish', 'overlay', 'demand', 'view', 'link']),
  {
    target: 'src/tmux/{publish,overlay,demand,view}/**',
    from: 'src/tmux/link',
    except: LINK_INTERFACE,
  },
];

export default defineConfig(
  { ignores: ['dist', '.build'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Removing control characters from outside text is much of this project's job.
    rules: {
      'no-control-regex': 'off',
      curly: ['error', 'multi-line'],
      eqeqeq: ['error', 'smart'],
    },
  },
  {
    files: ['src/**/*.ts', 'streams/**/*.ts', 'plugin.d.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: {
      'import-x': importX,
      regexp,
      local: { rules: { 'no-import-cycle': noImportCycle } },
    },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      // One slow pattern that meets outside text would hold up every value.
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
      'local/no-import-cycle': 'error',
      'import-x/no-restricted-paths': ['error', { zones: ZONES }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['src/{cli,daemon}/**/*.ts', 'src/tmux/link/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/seated/',
              allowTypeImports: true,
              message: 'The seat is loaded only when chosen.',
            },
          ],
        },
      ],
    },
  },
);
