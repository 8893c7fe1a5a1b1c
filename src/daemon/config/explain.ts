import type * as v from 'valibot';
import { dig } from '../../../streams/text/json';
import { nearest } from '../../../streams/text/nearest';
import { shorten } from '../../../streams/text/printable';
import { topLevelSettings } from './schema';

/** The keys that the table at `path` may have. */
function keysAt(schema: unknown, path: readonly string[]): string[] {
  const inner = dig(schema, 'wrapped') ?? schema;
  const [key, ...rest] = path;
  if (key === undefined) return Object.keys(dig(inner, 'entries') ?? {});
  return keysAt(dig(inner, 'entries', key) ?? dig(inner, 'value'), rest);
}

export function dotted(path: readonly string[]): string {
  return path.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');
}

export function explainUnknownKey(path: readonly string[], known: readonly string[]): string {
  const key = path.at(-1) ?? '';
  if (path.length > 1 && Object.hasOwn(topLevelSettings.entries, key)) {
    return `${key} is not a key of [${dotted(path.slice(0, -1))}]; move it above the first section`;
  }
  const guess = nearest(key, known) ?? known.find((one) => one.startsWith(key));
  if (!guess && path.length === 4 && path[1] === 'hosts') {
    return `unknown key ${dotted(path)}; expected ${known.join(', ')}, or a host name in quotes`;
  }
  return `unknown key ${dotted(path)}; ${guess ? `did you mean ${guess}?` : `expected one of ${known.join(', ')}`}`;
}

/** An address may hold one, even with a slash in it or with no scheme before it. */
function withoutPassword(json: string): string {
  const [before, end] = [/\/\/|^"\w+:(?!\/)/.exec(json), json.lastIndexOf('@')];
  if (!before || end < before.index) return json;
  return `${json.slice(0, before.index)}${before[0]}…${json.slice(end)}`;
}

/** Where a value is wrong, what was expected there, and what was found. */
export function explainIssue(
  schema: unknown,
  section: readonly string[],
  issue: v.BaseIssue<unknown>,
) {
  const within = (issue.path ?? []).map(({ key }) => String(key));
  const path = [...section, ...within];
  if (issue.expected === 'never') {
    return { path, text: explainUnknownKey(path, keysAt(schema, within.slice(0, -1))) };
  }
  if (issue.input === undefined) return { path, text: `${dotted(path)} is missing` };
  const found = shorten(withoutPassword(JSON.stringify(issue.input)), 60);
  return { path, text: `${dotted(path)}: expected ${issue.message}, found ${found}` };
}

const LIKELY_CAUSES: readonly [RegExp, string][] = [
  [/\u00a0/, 'the line has a no-break space, as copied from a web page'],
  [/[\u201c\u201d\u2018\u2019]/, 'the line has curly quotes; use straight ones'],
  [/=\s*(?!true|false)[\w~/.]*[A-Za-z/]/, 'text and durations go in quotes'],
];

/** The parser's own message goes on to quote the file, which may hold a secret. */
export function explainSyntax(message: string, line: string): string {
  const [reason = ''] = message.replace('Invalid TOML document', 'not valid TOML').split('\n');
  const cause = LIKELY_CAUSES.find(([pattern]) => pattern.test(line))?.[1];
  return cause ? `${reason}; ${cause}` : reason;
}
