import { readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { homeDirectory, type Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { asBytes, asText, read } from './file';
import { isWord, Reader, type Statement } from './words';

const MOST_FILES = 200;
const SET = /^(set(-o(p(t(ion?)?)?)?)?|setw|set-w[\w-]*)$/;

/** A `set-option`; or, with a name that is no option's, an assignment. */
export interface Setting {
  name: string;
  flags: string;
  value: string;
  /** As `file:line`. */
  where: string;
}

/** A config with all that it sources. Every branch of a condition counts. */
export interface Conf {
  settings: Setting[];
  /** The words of every command. */
  commands: string[][];
  /** The files that it names for `source-file`, there or not. */
  sourced: string[];
}

function matching(pattern: string): string[] {
  return pattern.split('/').reduce(
    (folders, part) => {
      if (!/[*?]/.test(part)) return folders.map((folder) => join(folder, part));
      const wanted = part
        .replace(/[.+^${}()|\\]/g, '\\$&')
        .replaceAll('?', '.')
        .replaceAll('*', '.*');
      const fits = (name: string) =>
        !name.startsWith('.') && attempt(() => new RegExp(`^${wanted}$`).test(name));
      return folders.flatMap((folder) =>
        (attempt(() => readdirSync(folder)) ?? [])
          .filter(fits)
          .sort()
          .map((name) => join(folder, name)),
      );
    },
    ['/'],
  );
}

function splitFlags(args: Statement): { flags: string; rest: Statement } {
  let [flags, at] = ['', 0];
  for (let word; isWord((word = args[at])) && word.text.startsWith('-');) {
    flags += word.text.slice(1);
    at += flags.endsWith('t') ? 2 : 1;
    if (flags.endsWith('-')) break;
  }
  return { flags, rest: args.slice(at) };
}

const wordsIn = (statement: Statement) => statement.filter(isWord).map(({ text }) => asText(text));

/** Reads, and runs nothing. */
export function readConf(paths: readonly string[], env: Environment): Conf {
  const conf: Conf = { settings: [], commands: [], sourced: [] };
  const assigned = new Map<string, string>();
  const files = new Set<string>();
  const home = homeDirectory(env);
  const variables = (name: string) =>
    assigned.get(name) ?? asBytes(name === 'HOME' ? home : (env[name] ?? ''));

  function readFile(path: string): void {
    const real = attempt(() => realpathSync(path));
    const bytes = real && attempt(() => read(real));
    if (!real || bytes === undefined || files.has(real) || files.size >= MOST_FILES) {
      return;
    }
    files.add(real);
    for (const one of new Reader(bytes, variables).statements()) visit(one, path);
  }

  function source(named: string, file: string): void {
    const path = named
      .replaceAll('#{d:current_file}', () => dirname(file))
      .replace(/#\{(\w+)\}/g, (_, name: string) => env[name] ?? '');
    // A relative path depends on where tmux was started.
    for (const base of new Set([resolve(home, path), resolve(dirname(file), path)])) {
      conf.sourced.push(base);
      matching(base).forEach(readFile);
    }
  }

  function visit([head, ...args]: Statement, file: string): void {
    if (!isWord(head)) return;
    const [name, where] = [head.text, `${file}:${head.line}`];
    const variable = /^([A-Za-z_]\w*)=/.exec(name)?.[1];
    if (variable) {
      const value = name.slice(variable.length + 1);
      assigned.set(variable, value);
      conf.settings.push({ name: variable, flags: '', value: asText(value), where });
    }
    if (variable || /^%(hidden|else|if|elif)$/.test(name)) {
      visit(args.slice(name.endsWith('if') ? 1 : 0), file);
      return;
    }
    if (!name) return;
    conf.commands.push(wordsIn([head, ...args]));
    const { flags, rest } = splitFlags(args);
    const [first = '', value = ''] = wordsIn(rest);
    if (SET.test(name)) conf.settings.push({ name: first, flags, value, where });
    else if (/^source(-file)?$/.test(name)) {
      for (const word of wordsIn(rest)) source(word, file);
    } else if (/^if(-shell)?$/.test(name)) {
      for (const branch of rest.slice(1)) {
        const inner = isWord(branch)
          ? new Reader(branch.text, variables, branch.line).statements()
          : branch;
        for (const one of inner) visit(one, file);
      }
    }
  }

  paths.forEach(readFile);
  return conf;
}

/** The plugins that it has TPM load, or runs itself. */
export function pluginsOf({ settings, commands }: Conf): string[] {
  const named = settings.flatMap(({ name, value }) =>
    /^@(plugin|tpm_plugins)$/.test(name) ? value.split(/\s+/) : [],
  );
  const run = commands.flatMap(([name = '', ...args]) => (/^run(-shell)?$/.test(name) ? args : []));
  return [...named.filter(Boolean), ...run.filter((word) => word.endsWith('.tmux'))];
}
