import type { System } from '../../system/system';
import type { Host, RunTool } from '../forge';
import { tokenAppliesTo } from '../sign-in';

/** A keyring that was locked may have been opened since. */
const NO_ANSWER_TTL_MS = 5 * 60_000;

/** One host's token. The tools' files are read each time, and a tool runs only when they change. */
export class Token {
  private readonly answers = new Map<string, { about: string; text?: string; at: number }>();

  constructor(
    private readonly system: System,
    private readonly host: Host,
  ) {}

  async current(): Promise<string | undefined> {
    const { system, host } = this;
    const configured = host.tokenVariable && system.env[host.tokenVariable];
    return (configured || (await host.forge.signIn.findToken(system, host, this.runTool)))?.trim();
  }

  /** For when there is no token: the cause and the cure, if the user is signed in nevertheless. */
  async whyWithheld(retry = 'statusd refresh'): Promise<string | undefined> {
    const { system, host } = this;
    const logins = await host.forge.signIn.logins(system).catch(() => []);
    const tool = logins.find(
      ({ origin, api, keyringTool }) =>
        keyringTool && (api === host.api || tokenAppliesTo(origin, host)),
    )?.keyringTool;
    const cure =
      system.platform === 'darwin'
        ? 'the Keychain may be locked, as it is over SSH; run `security unlock-keychain` inside tmux'
        : 'the keyring may be locked; unlock it';
    return (
      tool &&
      `${tool} is signed in to ${host.name} but gave no token: ${cure}, then run \`${retry}\``
    );
  }

  forget(): void {
    this.answers.clear();
  }

  private readonly runTool: RunTool = async (command, subject) => {
    const { clock, processes } = this.system;
    const [key, about] = [command.args.join(' '), JSON.stringify([subject])];
    const last = this.answers.get(key);
    if (last?.about === about && (last.text || clock.now() - last.at < NO_ANSWER_TTL_MS)) {
      return last.text;
    }
    const text = (await processes.optionalOutput(command))?.trim() || undefined;
    this.answers.set(key, { about, text, at: clock.now() });
    return text;
  };
}
