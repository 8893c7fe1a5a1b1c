import { expect, test } from 'vitest';
import { iconOf } from '../../../streams/providers/program/icons';
import { programIn } from '../../../streams/providers/program/name';

test.for([
  ['vim a.txt', 'vim'],
  ['node', 'node'],
  ['node -e code', 'node'],
  ['node --inspect -r setup server.js', 'server'],
  ['node /usr/local/bin/codex', 'codex'],
  ['node /p/node_modules/@google/gemini-cli/dist/index.js', 'gemini'],
  ['node /p/node_modules/@anthropic-ai/claude-code/cli.js', 'claude'],
  ['node /p/node_modules/.bin/vite --host', 'vite'],
  ['/usr/bin/python3.11 -u manage.py runserver', 'manage'],
  ['python3 -m pytest -x', 'pytest'],
  ['deno run --allow-net main.ts', 'main'],
  ['sudo -u postgres A=1 python3 -m http.server', 'http.server'],
])('%s is %s', ([line, name]) => expect(programIn(line.split(' '))).toBe(name));

test('npm puts its command line in one word', () => {
  const names = ['npm run dev', 'npm exec @openai/codex@latest'].map((line) =>
    programIn([line, '', '']),
  );
  expect(names).toEqual(['npm dev', 'codex']);
});

test("an icon is the user's, or that of the script, or that of its interpreter", () => {
  expect(iconOf(['vim'], { vim: 'V' })).toBe('V');
  expect(iconOf(['mine', 'python3.11'])).toBe(iconOf(['python']));
  expect(iconOf(['codex', 'node'])).not.toBe(iconOf(['node']));
  expect(iconOf(['constructor'], { default: '?' })).toBe('?');
});
