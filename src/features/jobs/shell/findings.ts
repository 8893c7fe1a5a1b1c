import { delimiter, isAbsolute } from 'node:path';
import type { Environment } from '../../../../streams/system/directories';
import type { Files } from '../../../../streams/system/files';
import type { InputSpec, Meter } from './needs';
import type { Shell } from './shell';
import { isKnown, refuse, SOME_TEXT, type Argument, type Value } from './values';

const MOST = { inputs: 100, missing: 10 };

const CHANGES_BY_ITSELF = /^(?:[$!]|S?RANDOM|SECONDS|EPOCH\w+|BASHPID|PPID|BASH_MONOSECONDS)$/;
/** The shell sets these itself, whatever the environment has. */
const SET_BY_SHELL =
  /^(?:[?#_-]|BASH\w*|(?:OS|MACH|HOST)TYPE|HOSTNAME|E?UID|GROUPS|PIPESTATUS|OPT(?:IND|ARG|ERR)|LINENO|FUNCNAME|SHLVL|SHELLOPTS|OLDPWD|DIRSTACK|HIST\w+|PS\d)$/;

const KERNEL = /^\/(?:proc|sys|dev)(?:\/|$)/;
const CONSTANT_FILE = /^\/proc\/(?:version|sys\/kernel\/os\w+)$|^\/dev\/null$/;
const METER_FILE = /^\/proc\/(?:loadavg|meminfo|uptime)$|^\/sys\/.*\/temp(?:\d+_input)?$/;
/** Reading these has no effect, and they seldom change. */
const CALM_FILE = /^\/sys\/class\/(?:power_supply|net|backlight)(?:\/[^/]+){0,2}\/?$/;

export const isKernelFile = (path: string) => KERNEL.test(path);

/** What a job depends on, as far as it has been read. */
export class Findings {
  readonly inputs = new Map<string, InputSpec>();
  readonly meters: Meter[] = [];
  /** The text of each script, by its path. */
  readonly scripts = new Map<string, string>();
  /** Programs that are not installed, with the paths where each might appear. */
  readonly missing = new Map<string, string[]>();
  /** Programs by name, once for each call. */
  readonly calls: string[] = [];
  usesStartDirectory = false;
  canBranch = false;

  constructor(
    readonly files: Files,
    readonly env: Environment,
    private readonly startDirectory: string,
  ) {}

  add(input: InputSpec): void {
    this.inputs.set(JSON.stringify(input), input);
    if (this.inputs.size > MOST.inputs) refuse(`it has more than ${MOST.inputs} inputs`);
  }

  variable(shell: Shell, name: string): Value {
    if (CHANGES_BY_ITSELF.test(name)) refuse('its text changes by itself');
    const own = shell.variables.get(name);
    if (own !== undefined) return own;
    if (name === 'PWD') return this.directoryOf(shell);
    if (name === 'IFS') return ' \t\n';
    if (name === 'BASH_SOURCE') return shell.isBash ? shell.source : '';
    if (SET_BY_SHELL.test(name)) return SOME_TEXT;
    if (name !== 'HOME') this.add({ kind: 'tmux', command: ['show-environment', '-g'] });
    return this.env[name] ?? '';
  }

  /** A variable as the programs that this shell starts get it. */
  passedOn({ variables, exported }: Shell, name: string): Value {
    const isPassed = exported.has(name) || name in this.env;
    return (isPassed ? variables.get(name) : undefined) ?? this.env[name] ?? '';
  }

  directoryOf({ directory }: Shell): Value {
    if (directory === null) this.usesStartDirectory = true;
    return directory ?? this.startDirectory;
  }

  absolute(shell: Shell, path: Argument | undefined): string {
    if (!isKnown(path)) refuse('it uses a file whose name is computed');
    const base = isAbsolute(path) ? '' : this.directoryOf(shell);
    if (!isKnown(base)) refuse('statusd cannot tell which directory it is in');
    // Not `join`, since `..` after a symbolic link is not the folder before it.
    const whole = (base ? `${base}/${path}` : path).replace(/\/\.(?=\/|$)|\/(?=\/)/g, '') || '/';
    if (whole.includes('\ufffd')) refuse('it uses a path that is not UTF-8');
    return whole;
  }

  /** A file that it reads or tests, or a folder that it lists. */
  async addFile(shell: Shell, named: Argument | undefined): Promise<void> {
    const path = this.absolute(shell, named);
    if (CONSTANT_FILE.test(path)) return;
    if (METER_FILE.test(path)) return void this.meters.push({ name: path, args: [] });
    const [stats, real = path] = await Promise.all([
      this.files.stat(path),
      this.files.realpath(path),
    ]);
    const isSpecial = stats !== undefined && !stats.isFile() && !stats.isDirectory();
    if (isSpecial || (KERNEL.test(real) && !CALM_FILE.test(path))) refuse(`it reads ${path}`);
    this.add({ kind: 'file', path });
  }

  /** The program that this name starts, if there is one. */
  async findProgram(shell: Shell, name: string): Promise<string | undefined> {
    const folders = shell.variables.get('PATH') ?? this.env.PATH;
    if (!isKnown(folders)) refuse('it computes its PATH');
    const paths = name.includes('/')
      ? [name]
      : folders.split(delimiter).map((folder) => `${folder || '.'}/${name}`);
    const candidates: string[] = [];
    for (const path of paths.map((one) => this.absolute(shell, one))) {
      const stats = await this.files
        .stat(path)
        .catch(() => refuse(`statusd cannot look for ${name} in ${path.replace(/\/[^/]*$/, '')}`));
      if (stats?.isFile() && stats.mode & 0o111) return path;
      candidates.push(path);
    }
    this.missing.set(name, candidates);
    if (this.missing.size > MOST.missing) refuse('many of its programs are not installed');
    return undefined;
  }
}
