import { statSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import type { Answer } from '../../protocol/replies';
import { addressOf, looksLikePath, currentCaller, type Address } from '../client/address';
import { ask } from '../client/with-daemon';
import {
  durationOption,
  formatOption,
  pathOption,
  takeTemplate,
  type CommandSpec,
  type QueryFlags,
} from '../command';
import { fieldsOf, render, type Fields } from '../output/formats';
import { EXIT, print } from '../output/print';

const DEFAULT_TIMEOUT_MS = 30_000;

/** A folder may be called `git`; then the provider is meant. */
async function isPath(word: string, address: Address): Promise<boolean> {
  if (looksLikePath(word)) return true;
  if (!attempt(() => statSync(word).isDirectory())) return false;
  const { providers } = await ask(address, { op: 'status' });
  return !providers.some(({ name }) => name === word.split(/[.:]/)[0]);
}

function combine(keys: readonly string[], answers: readonly Answer[]): [Answer, Fields] {
  const [only] = answers;
  if (only && answers.length === 1) return [only, fieldsOf(keys[0] ?? '', only.data)];
  const named = keys.map((key, i): Fields[number] => [key, answers[i]?.data ?? null]);
  const fields = named.flatMap(([key, data]): Fields =>
    /[.:]/.test(key) || data === null
      ? [[key, data]]
      : fieldsOf(key, data).map(([name, value]) => [`${key}.${name}`, value]),
  );
  const data = named.some(([, value]) => value !== null) ? Object.fromEntries(named) : null;
  return [
    { data, age_ms: Math.max(...answers.map(({ age_ms }) => age_ms)), stale: false, source: '' },
    fields,
  ];
}

export const fetch: CommandSpec<QueryFlags & { timeout?: number }> = {
  name: 'fetch',
  aliases: ['f'],
  arguments: '<key...>',
  completes: 'keys',
  summary: 'Print one or more values, and wait for fresh ones if they are stale.',
  details: 'The last argument may be a directory. Exits 1 if any key has no data.',
  options: [
    formatOption,
    pathOption,
    durationOption('--timeout <duration>', 'how long to wait (default: 30s)'),
  ],
  example: 'statusd fetch git.branch ci.state . --timeout 5s',
  async run(args, flags) {
    const [style, ...keys] = takeTemplate(args, flags, Infinity);
    const address = addressOf(flags);
    const path =
      keys.length > 1 && (await isPath(keys.at(-1) ?? '', address)) ? keys.pop() : flags.path;
    const timeout = flags.timeout ?? DEFAULT_TIMEOUT_MS;
    const request = { op: 'fetch' as const, timeout_ms: timeout, ...currentCaller(path) };
    const answers = await Promise.all(
      keys.map((key) => ask(address, { ...request, key }, timeout + 5000)),
    );
    print(...render(...combine(keys, answers), style));
    return answers.some(({ data }) => data === null) ? EXIT.none : EXIT.ok;
  },
};
