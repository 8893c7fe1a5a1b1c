import { withTmuxSettings } from '../../../daemon/config/from-tmux';
import type { Config } from '../../../daemon/config/parse';
import { SEPARATORS } from '../../../features/line/shapes';
import { SETTING_PREFIX } from '../../../tmux/demand/options';
import { runTmux, type Server } from '../../../tmux/link/server';
import { configWithTheme } from '../../line-flags';
import { EXIT, print } from '../../output/print';
import { asText, read } from '../../tmux-conf/file';
import { add, type Answers, type SetupFlags } from '../add';
import type { TmuxConfig } from '../find-config';
import { knownShell, setUpShell } from '../shell';
import { Cancelled, choose, yesOrNo } from './choose';
import { askForLine } from './line-questions';
import { Preview, type Settings } from './preview';

/** tmux binds none of these, and neither does TPM. */
const INBOX_KEYS = ['a', 'A', 'b', 'N'];
const SIGNALS = ['SIGTERM', 'SIGHUP'];

/** Undefined if the inbox has a key already, or if all of them are taken. */
async function freeInboxKey({ path }: TmuxConfig, server: Server | undefined) {
  const text = asText(read(path) ?? '');
  const live = server ? (await runTmux(server, [['list-keys', '-T', 'prefix']])).stdout : '';
  if (/statusd(\.js)? inbox/.test(text + live)) return undefined;
  const lines = `${text}\n${live}`
    .split('\n')
    .map((line) => line.trim().replace(/["']/g, '').split(/\s+/, 5));
  return INBOX_KEYS.find(
    (key) => !lines.some(([first = '', ...rest]) => first.startsWith('bind') && rest.includes(key)),
  );
}

/** A setting that only repeats its default is left out, unless it has to override another. */
function flagsFor(
  { theme, separator, ...others }: Settings,
  file: Config,
  { conf }: TmuxConfig,
): SetupFlags & Answers {
  const isNeeded = ([key, value]: [string, string]) => {
    const name = SETTING_PREFIX + key;
    const changesFile =
      JSON.stringify(withTmuxSettings(file, { [name]: value }).settings) !==
      JSON.stringify(file.settings);
    return (
      conf.settings.some((one) => one.name === name) ||
      (changesFile && (value !== '' || file.settings.tabs.divider !== undefined))
    );
  };
  const settings = Object.fromEntries(Object.entries(others).filter(isNeeded));
  return { theme, separator: SEPARATORS.find((one) => one === separator), settings };
}

/** Asks its questions first, and changes the files only after the last. */
async function run(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
  preview?: Preview,
): Promise<number> {
  const file = await configWithTheme(undefined);
  const wantsTheme = await choose({
    title: 'Which status line?',
    choices: [
      { label: 'Pick a theme', value: true },
      { label: 'Keep my line, and take over its #() jobs', value: false },
    ],
  });
  const line = wantsTheme
    ? flagsFor(await askForLine(file, preview), file, config)
    : { migrate: true, keepsLine: true };
  const key = await freeInboxKey(config, server);
  const wantsKey =
    key && (await yesOrNo(`Open the list of what needs you with the prefix and ${key}?`));
  const shell = knownShell(process.env);
  const wantsHook =
    shell &&
    (await yesOrNo(`Add the hook to ${shell}, which shows a cd at once and marks long commands?`));

  async function confirm(question: string): Promise<boolean> {
    if (!(await yesOrNo(question))) throw new Cancelled();
    return true;
  }
  const status = await add(config, server, {
    ...flags,
    ...line,
    inboxKey: wantsKey ? key : undefined,
    confirm,
    onAccepted: () => preview?.close(true),
  });
  return wantsHook && status === EXIT.ok ? setUpShell(shell, { yes: true }) : status;
}

/** `statusd setup` on a terminal, with no flags. */
export async function guide(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
): Promise<number> {
  const preview = server && (await Preview.open(server, flags));
  const leave = () => void Promise.resolve(preview?.close()).finally(() => process.exit(EXIT.none));
  for (const signal of SIGNALS) process.once(signal, leave);
  try {
    return await run(config, server, flags, preview);
  } catch (error) {
    await preview?.close();
    if (!(error instanceof Cancelled)) throw error;
    print('Nothing was changed.');
    return EXIT.none;
  }
}
