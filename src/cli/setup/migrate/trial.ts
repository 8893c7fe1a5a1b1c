import { filter, firstValueFrom, map, of, timeout } from 'rxjs';
import type { Sample } from '../../../../streams/runtime/provider';
import { placeOf } from '../../../../streams/runtime/place';
import { Runtime } from '../../../../streams/runtime/runtime';
import { homeDirectory } from '../../../../streams/system/directories';
import type { System } from '../../../../streams/system/system';
import { withTmuxSettings } from '../../../daemon/config/from-tmux';
import type { Config } from '../../../daemon/config/parse';
import { interpret } from '../../../daemon/config/parse';
import { jobsExtension } from '../../../features/jobs/extension';
import { computeDemand } from '../../../tmux/demand/demand';
import { settingsIn, type Option } from '../../../tmux/demand/options';
import { sendOnce } from '../../../tmux/link/send-once';
import { GLOBAL, setCommand } from '../../../tmux/publish/slots';
import type { Scratch } from '../scratch';
import type { Replacement } from './replacement';

const JOB_MS = 8000;
const VALUE_MS = 5000;
const COMMAND_NOT_FOUND = 127;

export interface Outcome {
  /** tmux shows the last line. */
  text: string;
  lines: number;
  ending: 'ended' | 'missing' | 'running';
}

/** Runs jobs as tmux would, and draws what might replace them, in a server that is not the user's. */
export class Trial {
  private constructor(
    private readonly scratch: Scratch,
    private readonly system: System,
    private readonly config: Config,
    private readonly userOptions: readonly Option[],
  ) {}

  /** The scratch pane is put in a repository, so that a job about git has something to say. */
  static async open(scratch: Scratch, system: System, config: Config, options: readonly Option[]) {
    const trial = new Trial(
      scratch,
      system,
      config,
      options.filter(({ name }) => name.startsWith('@')),
    );
    const identity = ['-c', 'user.name=statusd', '-c', 'user.email=statusd@localhost'];
    for (const args of [
      ['init', '--template='],
      ['symbolic-ref', 'HEAD', 'refs/heads/sample/Branch-1'],
      [
        ...identity,
        '-c',
        'core.hooksPath=/dev/null',
        'commit',
        '--allow-empty',
        '--no-gpg-sign',
        '-m',
        'Sample',
      ],
    ]) {
      const env = {
        GIT_DIR: `${scratch.folder}/.git`,
        GIT_WORK_TREE: scratch.folder,
        GIT_INDEX_FILE: undefined,
      };
      await system.processes.optionalOutput({ file: 'git', args, cwd: scratch.folder, env });
    }
    await sendOnce(scratch.server)(
      trial.userOptions.map(({ name, value }) => ['set-option', '-g', name, value]),
    );
    return trial;
  }

  /** With the time filled in, as in a status line. */
  async expand(format: string, before: readonly (readonly string[])[] = []): Promise<string> {
    const replies = await sendOnce(this.scratch.server)([
      ...before,
      ['display-message', '-p', format],
    ]);
    return replies.at(-1)?.join('\n') ?? '';
  }

  async run(command: string): Promise<Outcome> {
    const chunks: Buffer[] = [];
    const finished = await this.system.processes
      .run({
        file: '/bin/sh',
        args: ['-c', await this.expand(command)],
        cwd: homeDirectory(this.system.env),
        env: { TMUX: this.scratch.variable, TMUX_PANE: undefined },
        timeout: JOB_MS,
        owner: command,
        onOutput: (chunk) => chunks.push(chunk),
      })
      .catch(() => undefined);
    const lines = Buffer.concat(chunks)
      .toString()
      .replace(/\r?\n$/, '')
      .split(/\r?\n/);
    const text = lines.at(-1) ?? '';
    const isMissing = finished?.status === COMMAND_NOT_FOUND && !text;
    return {
      text,
      lines: lines.length,
      ending: finished ? (isMissing ? 'missing' : 'ended') : 'running',
    };
  }

  /** What the status line would show: each name has its provider's value, and tmux does the rest. */
  async draw({ format, sections }: Replacement): Promise<string> {
    const options = [{ name: 'status-right', value: format, scope: ['-g'] }, ...this.userOptions];
    const runtime = new Runtime(this.system);
    const config = interpret({ ...this.config.data, ...sections }, (_, text) => text);
    runtime.catalog.configure(config.sources);
    const { settings } = withTmuxSettings(config, settingsIn(options));
    const extension = jobsExtension(options, runtime.catalog, false);
    const demand = computeDemand(options, runtime.catalog, { ...settings, publish: [] }, extension);
    const caller = { path: this.scratch.folder, kubeconfig: this.system.env.KUBECONFIG };
    const targets = demand.isFallback ? [] : demand.targets;
    const writes = targets.map((target) =>
      firstValueFrom(
        runtime
          .read({
            name: target.provider,
            fields: target.fields,
            place: placeOf(target, caller),
          })
          .pipe(
            filter(({ loading }) => !loading),
            timeout({ first: VALUE_MS, with: () => of<Sample>({ values: {} }) }),
            map((sample) => setCommand(target, GLOBAL, target.draw(sample))),
          ),
      ),
    );
    return this.expand(format, await Promise.all(writes));
  }
}
