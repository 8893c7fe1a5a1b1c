import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Command, SyntaxNode } from 'unbash';
import type { Environment } from '../../../../streams/system/directories';
import type { Files } from '../../../../streams/system/files';
import { HARMLESS_BUILTINS, operands, PROGRAMS, type InputName, type ProgramUse } from './programs';
import { PANE_PATH, UNKNOWN, Variables } from './words';

const MOST_SCRIPTS = 20;
const SCRIPT_BYTES = 100_000;
/** Stands for the directory that the job starts in. */
export const START_PATH = '/\x02';
const SHELL = /^(ba|da|z|k)?sh$/;
const WRAPPER = /^(exec|env|nice|command|builtin|timeout)$/;
const CHANGES_BY_ITSELF =
  /\$\{?(RANDOM|SRANDOM|SECONDS|EPOCH\w+|BASHPID|PPID)\b|\$\$|%\([^()]{0,40}\)T/;
const KERNEL_FILES: [RegExp, InputName | 'constant' | 'meter'][] = [
  [
    /^\/sys\/class\/power_supply\/.*\/(capacity|status|online|type)$|^\/sys\/class\/power_supply\/[^/]*$/,
    'battery',
  ],
  [/^\/sys\/class\/net\/[^/]+(\/(operstate|carrier|address))?$/, 'network'],
  [/^\/proc\/(version|sys\/kernel\/os\w+)$|^\/dev\/(null|stdin)$/, 'constant'],
  [/^\/proc\/(loadavg|meminfo|uptime)$|^\/sys\/[^\0]*\/temp(\d+_input)?$/, 'meter'],
];

/** A program or kernel file that prints changing numbers, such as `uptime` or `/proc/loadavg`. */
export interface Meter {
  name: string;
  args: readonly string[];
  zone?: string;
}

/** What a job's output depends on, found by reading its command and scripts. Nothing is run. */
export interface Dependencies {
  /** Why statusd cannot tell when the output changes, if so. */
  obstacle?: string;
  inputs: Set<InputName>;
  files: Set<string>;
  disks: Set<string>;
  /** Each repository's directory, and whether its working tree is read. */
  repositories: Map<string, boolean>;
  meters: Meter[];
  readsOptions: boolean;
  usesStartDirectory: boolean;
  /** The scripts that were read, by path. */
  scripts: Map<string, string>;
  /** Programs that are not installed, with the paths where each might appear. */
  missing: Map<string, string[]>;
  /** Programs by name, once for each call. */
  calls: string[];
}

/** One shell process. */
interface Shell {
  variables: Variables;
  functions: Set<string>;
  directory: string;
}

class Reader {
  readonly found: Dependencies = {
    inputs: new Set(),
    files: new Set(),
    disks: new Set(),
    repositories: new Map(),
    meters: [],
    readsOptions: false,
    usesStartDirectory: false,
    scripts: new Map(),
    missing: new Map(),
    calls: [],
  };

  constructor(
    private readonly bash: typeof import('unbash'),
    private readonly files: Files,
    private readonly env: Environment,
  ) {}

  async readShell(code: string, positional: readonly string[], directory: string): Promise<void> {
    const variables = new Variables({ ...this.env, PWD: undefined });
    variables.positional = positional;
    await this.readCode(code, { variables, functions: new Set(), directory });
  }

  private refuse(reason: string): void {
    this.found.obstacle ??= reason;
  }

  private async readCode(code: string, shell: Shell): Promise<void> {
    if (CHANGES_BY_ITSELF.test(code)) this.refuse('its text changes by itself');
    if (/\$\{?PWD\b/.test(code)) this.pathIn(shell, '.');
    for (const [, name = ''] of code.matchAll(/^[ \t]*(?:function +)?([\w:-]+) ?(?:\(\)|\{)/gm)) {
      shell.functions.add(name);
    }
    await this.visit(this.bash.parse(code), shell);
  }

  private async visit(node: SyntaxNode, outer: Shell): Promise<void> {
    const isSubshell = node.type === 'Subshell' || node.type === 'CommandExpansion';
    const shell = isSubshell ? { ...outer } : outer;
    const { variables } = shell;
    const { positional } = variables;
    if (node.type === 'Function') variables.positional = positional.slice(0, 1);
    const children: SyntaxNode[] = [];
    this.bash.forEachChild(node, (child) => children.push(child));
    for (const child of children) await this.visit(child, shell);
    variables.positional = positional;

    if (node.type === 'Script' && node.errors?.length) this.refuse('statusd cannot parse it');
    if ((node.type === 'Statement' && node.background) || node.type === 'Coproc') {
      this.refuse('it starts something in the background');
    }
    if (node.type === 'Assignment') {
      variables.set(
        node.name,
        node.value.type === 'Word' && !node.append ? variables.textOf(node.value) : UNKNOWN,
      );
    }
    if (node.type === 'For') variables.set(node.name.value, UNKNOWN);
    if (node.type === 'TestUnary' && /^-[a-mo-y]$/.test(node.operator)) {
      this.readsFile(shell, variables.textOf(node.operand));
    }
    if (node.type === 'Redirect' && node.target && !node.operator.endsWith('&')) {
      const target = variables.textOf(node.target);
      if (node.operator === '<') this.readsFile(shell, target);
      else if (!/^\/dev\/(null|stdout|stderr)$/.test(target)) this.refuse('it writes to a file');
    }
    if (node.type === 'Command') await this.readCommand(node, shell);
  }

  private async readCommand({ name, args, prefix }: Command, shell: Shell): Promise<void> {
    if (!name) return;
    const words = [name, ...args].map((one) =>
      one.type === 'Word' ? shell.variables.textOf(one) : '',
    );
    const hasGlob = args.some(
      (one) => one.type === 'Word' && one.parts?.some(({ type }) => type === 'Glob'),
    );
    if (hasGlob && /^(echo|printf|set)$/.test(name.value)) this.refuse('it lists files');
    const zone = prefix.some((one) => one.type === 'Assignment' && one.name === 'TZ')
      ? shell.variables.get('TZ')
      : undefined;
    await this.call(words, shell, zone);
  }

  private async call(
    [name = '', ...args]: readonly string[],
    shell: Shell,
    zone?: string,
  ): Promise<void> {
    const [first = ''] = operands(args);
    if (shell.functions.has(name) || (name === 'command' && /^-[vV]$/.test(args[0] ?? ''))) return;
    if (name === 'cd') {
      shell.directory = first ? resolve(shell.directory, first) : shell.variables.get('HOME');
    } else if (name === 'source' || name === '.') {
      await this.readScript(this.pathIn(shell, first), (code) => this.readCode(code, shell));
    } else if (WRAPPER.test(name)) {
      const at = args.findIndex((arg) => !/^-|^\w+=|^[\d.]+s?$/.test(arg));
      if (at >= 0) {
        await this.call(
          args.slice(at),
          shell,
          args.find((arg) => arg.startsWith('TZ='))?.slice(3) ?? zone,
        );
      }
    } else if (HARMLESS_BUILTINS.has(name)) {
      if (name === 'pwd') this.pathIn(shell, '.');
      if (name === 'read') operands(args).forEach((one) => shell.variables.set(one, UNKNOWN));
      const tested = /^(test|\[)$/.test(name)
        ? args.filter((_, i) => /^-[b-mp-y]$/.test(args[i - 1] ?? ''))
        : [];
      for (const path of tested) this.readsFile(shell, path);
    } else if (
      /^(eval|trap|kill|wait|umask|ulimit|alias|pushd|popd|mapfile|readarray)$/.test(name) ||
      /[\0-\x02]/.test(name)
    ) {
      this.refuse(
        /^\w+$/.test(name) ? `it uses ${name}` : 'it runs a program whose name is computed',
      );
    } else await this.callProgram(name, args, shell, zone);
  }

  private async callProgram(name: string, args: readonly string[], shell: Shell, zone?: string) {
    const folders = shell.variables.get('PATH').split(delimiter);
    if (folders.some((folder) => folder.includes(UNKNOWN))) this.refuse('it computes its PATH');
    const candidates = name.includes('/')
      ? [this.pathIn(shell, name)]
      : folders.map((folder) => join(folder, name));
    let unreadable: string | undefined;
    const stats = await Promise.all(
      candidates.map((path) =>
        this.files.stat(path).catch(() => void (unreadable ??= dirname(path))),
      ),
    );
    const path = candidates[stats.findIndex((one) => one?.isFile() && one.mode & 0o111)];
    if (!path) {
      if (candidates.some((one) => /[\0-\x02]/.test(one))) {
        this.refuse('it runs a program from its directory');
      } else if (unreadable) this.refuse(`statusd cannot look for ${name} in ${unreadable}`);
      else this.found.missing.set(name, candidates);
      return;
    }
    const program = basename(name);
    this.found.calls.push(program);
    const rule = PROGRAMS.get(program);
    const use = rule?.(args);
    const [script = '', ...rest] = operands(args);
    if (use) this.record(use, { name, args, zone }, shell);
    else if (rule) {
      this.refuse(
        `it runs ${[program, ...args.slice(0, 2)].join(' ').replace(/\/?[\0-\x02]/g, '…')}`,
      );
    } else if (SHELL.test(program) && args[0] === '-c' && !script.includes(UNKNOWN)) {
      await this.readShell(script, rest, shell.directory);
    } else if (SHELL.test(program) && script && args[0] === script) {
      const file = this.pathIn(shell, script);
      await this.readScript(file, (code) => this.readShell(code, [file, ...rest], shell.directory));
    } else {
      await this.readScript(path, async (code) => {
        if (/^#!.{0,40}[/ ](ba|da|k)?sh\b/.test(code)) {
          await this.readShell(code, [path, ...args], shell.directory);
        } else this.refuse(`it runs ${program}`);
      });
    }
  }

  private async readScript(path: string, read: (code: string) => Promise<void>): Promise<void> {
    const { scripts } = this.found;
    const isReadable =
      !/[\0-\x02]/.test(path) && scripts.size < MOST_SCRIPTS && this.found.calls.length < 500;
    const code = isReadable
      ? await this.files.text(path, SCRIPT_BYTES).catch(() => undefined)
      : undefined;
    if (code === undefined || code.includes('\0') || this.open.has(path)) {
      this.refuse(`it runs ${isReadable ? basename(path) : 'a script that statusd cannot find'}`);
      return;
    }
    scripts.set(path, code);
    this.open.add(path);
    await read(code);
    this.open.delete(path);
  }

  private readonly open = new Set<string>();

  private pathIn(shell: Shell, path: string): string {
    const absolute =
      isAbsolute(path) || path.startsWith(UNKNOWN) ? path : join(shell.directory, path);
    if (absolute.startsWith(START_PATH)) this.found.usesStartDirectory = true;
    return absolute;
  }

  private readsFile(shell: Shell, named: string): void {
    const path = this.pathIn(shell, named);
    const kind = KERNEL_FILES.find(([pattern]) => pattern.test(path))?.[1];
    if (kind === 'meter') this.found.meters.push({ name: path, args: [] });
    else if (kind && kind !== 'constant') this.found.inputs.add(kind);
    else if (kind) return;
    else if (/[\0-\x02]/.test(path)) this.refuse('it reads a file whose name is computed');
    else if (/^\/(proc|sys|dev)\//.test(path)) this.refuse(`it reads ${path}`);
    else this.found.files.add(path);
  }

  private record(use: ProgramUse, meter: Meter, shell: Shell): void {
    const { found } = this;
    if (use.kind === 'input') found.inputs.add(use.input);
    if (use.kind === 'meter') found.meters.push(meter);
    if (use.kind === 'options') found.readsOptions = true;
    if (use.kind === 'filter') use.files.forEach((path) => this.readsFile(shell, path));
    if (use.kind !== 'disk' && use.kind !== 'git') return;
    const named =
      use.kind === 'git' ? [use.directory ?? '.'] : use.paths.length > 0 ? use.paths : ['/'];
    for (const path of named.map((one) => this.pathIn(shell, one))) {
      const isKnown =
        !/[\0-\x02]/.test(path) || (use.kind === 'git' && [PANE_PATH, START_PATH].includes(path));
      if (!isKnown) this.refuse(`statusd cannot tell where it runs ${basename(meter.name)}`);
      else if (use.kind === 'disk') found.disks.add(path);
      else found.repositories.set(path, use.readsTree || (found.repositories.get(path) ?? false));
    }
  }
}

/** `parts` is the command, with its formats at odd indexes. */
export async function findDependencies(
  parts: readonly string[],
  files: Files,
  env: Environment,
): Promise<Dependencies> {
  const standIn = (format: string) =>
    /^#\{(q:)?pane_current_path\}$/.test(format) ? PANE_PATH : UNKNOWN;
  const reader = new Reader(await import('unbash'), files, env);
  await reader.readShell(
    parts.map((part, i) => (i % 2 ? standIn(part) : part)).join(''),
    ['sh'],
    START_PATH,
  );
  return reader.found;
}
