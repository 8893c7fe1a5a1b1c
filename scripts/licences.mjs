import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A README's "License" section, up to the next heading. */
const SECTION =
  /^(?:#+ *licen[cs]e *|licen[cs]e *\n[=-]+)\n([^]*?)(?=^#+ |^.+\n[=-]{3,}$|(?![^]))/im;

function licenceText(folder) {
  const read = (pattern) => {
    const file = readdirSync(folder).find((name) => pattern.test(name));
    return file ? readFileSync(join(folder, file), 'utf8').replaceAll('\r', '').trim() : '';
  };
  const inReadme = SECTION.exec(read(/^readme/i))?.[1].trim() ?? '';
  // A section that only names the licence is not a notice.
  return read(/^(?:licen[cs]e|copying)/i) || (/copyright/i.test(inReadme) ? inReadme : '');
}

/** The entry in THIRD-PARTY-LICENSES.txt for the package in this folder. */
export function licenceEntry(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const text = licenceText(folder);
  if (!text) {
    throw new Error(
      `cannot bundle ${name} ${version}: it has no licence file, and no copyright notice in its README; use a version or another package that has one`,
    );
  }
  return `${name} ${version} (${license})\n\n${text}\n`;
}
