import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../e2e/support/sandbox.mjs';
import { licenceEntry } from '../../scripts/licences.mjs';

function entryOf(files) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'licence-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const manifest = JSON.stringify({ name: 'a', version: '1.0.0', license: 'MIT' });
  for (const [name, text] of Object.entries({ 'package.json': manifest, ...files })) {
    fs.writeFileSync(join(folder, name), text);
  }
  return licenceEntry(folder);
}

test("a licence comes from its own file, or else from the README's section", () => {
  const readme = { 'README.md': '# a\n\n## License\n\nCopyright B\n\n## Thanks\n\nC\n' };
  expect(entryOf({ LICENSE: 'Terms', ...readme })).toBe('a 1.0.0 (MIT)\n\nTerms\n');
  expect(entryOf(readme)).toBe('a 1.0.0 (MIT)\n\nCopyright B\n');
});

test.for([{}, { LICENSE: '\n' }, { 'README.md': '## License\n\nMIT\n' }])(
  'a package with no licence text is refused: %j',
  (files) => {
    expect(() => entryOf(files)).toThrow('cannot bundle a 1.0.0');
  },
);

test('the build includes the notices of strftime and node-pty', () => {
  const text = fs.readFileSync(join(ROOT, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  expect(text).toMatch(/^strftime .*\n\nCopyright .* Sami Samhuri/m);
  expect(text).toMatch(/^node-pty .*\n\nCopyright /m);
});
