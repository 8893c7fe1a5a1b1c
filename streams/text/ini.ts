/** A value from an INI file, as Python's parser reads one. Keys before any section are in the empty one. */
export function iniValue(
  text: string,
  isWanted: (section: string) => boolean,
  key: string,
): string | undefined {
  let section = '';
  let value: string | undefined;
  let keyDepth = Infinity;
  for (const line of text.split(/[\r\n]/)) {
    const content = line.trim();
    const depth = line.length - line.trimStart().length;
    // A line that is deeper than the key above it continues that key's value.
    if (!content || /^[#;]/.test(content) || depth > keyDepth) continue;
    const header = /^\[(.*)\]/.exec(content)?.[1];
    keyDepth = header === undefined ? depth : Infinity;
    section = header?.trim() ?? section;
    const at = content.search(/[=:]/);
    if (
      header === undefined &&
      isWanted(section) &&
      content.slice(0, at).trim().toLowerCase() === key
    ) {
      value = content.slice(at + 1).trim();
    }
  }
  return value || undefined;
}
