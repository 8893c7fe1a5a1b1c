import { currentBuild } from '../../../protocol/build';
import { SETTING_PREFIX, settingsIn, type TmuxSettings } from '../../../tmux/demand/options';
import { SERVER_VARIABLES } from '../../../tmux/link/variables';
import { runTmux, type Server } from '../../../tmux/link/server';
import { addressOf, type GlobalFlags } from '../../client/address';
import { startDaemon } from '../../client/start-daemon';
import { askIfRunning } from '../../client/with-daemon';
import { stopDaemon } from '../../commands/stop';
import { readServerOptions } from '../../server-options';
import { jobEnvironment } from '../environment';

export type Settings = Readonly<Record<string, string>>;

/** Shows settings in the running server's status line, and can put everything back. */
export class Preview {
  private readonly touched = new Set<string>();
  private wanted?: Settings;
  private queue: Promise<unknown> = Promise.resolve();
  private hasStarted = false;

  private constructor(
    private readonly server: Server,
    private readonly flags: GlobalFlags,
    /** The server's settings before the preview. */
    readonly before: TmuxSettings,
    private readonly wasRunning: boolean,
  ) {}

  static async open(server: Server, flags: GlobalFlags): Promise<Preview> {
    const { stdout } = await runTmux(server, [
      ['display-message', '-p', `#{${SERVER_VARIABLES.owner}}`],
    ]);
    return new Preview(
      server,
      flags,
      settingsIn(await readServerOptions(server)),
      stdout.trim() !== '',
    );
  }

  /** While a key is held down, only the latest settings are shown. A failure leaves the sample in the prompt. */
  show(settings: Settings): void {
    this.wanted = settings;
    this.queue = this.queue
      .then(() => (this.wanted === settings ? this.apply(settings) : undefined))
      .catch(() => undefined);
  }

  /** Puts the settings back. Unless `keepsDaemon`, it also stops a daemon that the preview started. */
  async close(keepsDaemon = false): Promise<void> {
    this.wanted = undefined;
    await this.queue;
    if (this.touched.size === 0) return;
    if (!this.wasRunning && !keepsDaemon) await stopDaemon(this.flags);
    await this.set({});
    this.touched.clear();
    if (this.wasRunning && !keepsDaemon) await this.reload();
  }

  private async apply(settings: Settings): Promise<void> {
    await this.set(settings);
    if (this.hasStarted) await this.reload();
    else await startDaemon(this.flags, await jobEnvironment(this.server));
    this.hasStarted = true;
  }

  private set(settings: Settings) {
    for (const key of Object.keys(settings)) this.touched.add(key);
    const commands = Array.from(this.touched, (key) => {
      const name = SETTING_PREFIX + key;
      const value = settings[key] ?? this.before[name];
      return value === undefined ? ['set-option', '-gqu', name] : ['set-option', '-g', name, value];
    });
    return runTmux(this.server, commands);
  }

  private reload() {
    const request = { op: 'start' as const, build: currentBuild(), server: this.server };
    return askIfRunning(addressOf(this.flags).socket, request);
  }
}
