import { printable } from '../../../streams/text/printable';
import { runTmux, type Server } from '../../tmux/link/server';
import { addressOf, type GlobalFlags } from '../client/address';
import { startDaemon } from '../client/start-daemon';
import { ask } from '../client/with-daemon';
import { settingLines, type LineFlags } from '../line-flags';
import { paint } from '../output/color';
import { printError, EXIT, print, write } from '../output/print';
import { asBytes, asText, read, save } from '../tmux-conf/file';
import { blockIn, makeBlock, startLine, withBlock } from './block';
import { inboxBinding, withoutStartLine } from './block-lines';
import { whyBlockIsDead } from './check-block';
import { confirmed } from './confirm';
import { jobEnvironment } from './environment';
import type { TmuxConfig } from './find-config';
import { chosenSettings, withSettings } from './line-settings';
import { optionsRemoved, resetOptions } from './live';
import { wantsSlowing } from './offer-slowing';
import { invocationIn, startCommand } from './start-command';
import { keptStyles, nextStep } from './summary';

const HAS_OWN_LINE = /^(?:(?!#).)*(status-(right|format)|@plugin|\b(source|run)(-file|-shell)?\s)/m;

/** A job repaints only the status line. With `quiet`, so does the value that replaces it. */
const ADOPT = ['set -g @statusd-adopt on\n', 'set -g @statusd-quiet on\n'];

export interface SetupFlags extends GlobalFlags, LineFlags {
  migrate?: boolean;
  yes?: boolean;
  undo?: boolean;
  print?: boolean;
}

/** What the guided setup adds to the flags. */
export interface Answers {
  /** Further settings, by their keys in tmux. */
  settings?: Readonly<Record<string, string | undefined>>;
  inboxKey?: string;
  /** No preset is added, even to an empty config. */
  keepsLine?: boolean;
  confirm?: (question: string) => Promise<boolean>;
  /** Runs before anything is changed. */
  onAccepted?: () => Promise<void> | undefined;
}

const choosesLine = ({ preset, theme, separator }: SetupFlags) =>
  Boolean(preset ?? theme ?? separator);

/** The chosen line; else the lines from before; else a small preset if there is no line to keep. */
async function lineSettings(
  text: string,
  config: TmuxConfig,
  flags: SetupFlags & Answers,
): Promise<string> {
  const { path, loaded } = config;
  const block = blockIn(text);
  const before = withoutStartLine(asText(block ?? ''));
  if (choosesLine(flags)) return chosenSettings(flags, before, config);
  if (block !== undefined || flags.keepsLine) return before;
  const hasOwnLine = flags.migrate ? text.trim() !== '' : HAS_OWN_LINE.test(text);
  return hasOwnLine || path !== loaded ? '' : settingLines({ preset: 'minimal' });
}

async function settingsFor(
  text: string,
  config: TmuxConfig,
  flags: SetupFlags & Answers,
): Promise<string> {
  const settings = withSettings(await lineSettings(text, config, flags), {
    icons: flags.icons,
    ...flags.settings,
  });
  const missing = flags.migrate
    ? ADOPT.filter((line) => !settings.replace('-adopt all', '-adopt on').includes(line))
    : [];
  return missing.join('') + settings;
}

/** Adds the block to the config, or replaces it, and applies it to a running server. */
export async function add(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags & Answers,
): Promise<number> {
  const before = read(config.path);
  const env = await jobEnvironment(server);
  const { path, name } = invocationIn(env);
  const binding = flags.inboxKey ? inboxBinding(flags.inboxKey, path + name) : '';
  const settings = (await settingsFor(before ?? '', config, flags)) + binding;
  const body = settings + startLine(startCommand(env));
  if (flags.print) {
    write(makeBlock(body));
    return EXIT.ok;
  }
  const after = withBlock(before, asBytes(body));
  if (after === before) print(printable(`${config.path} is set up already.`));
  else {
    print(printable(`This goes into ${config.path}:`), '', paint('green', makeBlock(body)));
    if (!flags.yes && !(await (flags.confirm ?? confirmed)('Add it?'))) {
      print('Nothing was changed.');
      return EXIT.none;
    }
  }
  await flags.onAccepted?.();
  if (after !== before) {
    // The file may have been edited while the question waited.
    save(config.path, withBlock(read(config.path), asBytes(body)));
    const replaced = optionsRemoved(asText(blockIn(before ?? '') ?? ''), body);
    if (server) await resetOptions(server, replaced, config.loaded);
  }

  if (server && settings) await runTmux(server, [['source-file', '-']], { input: settings });
  const status = server ? await startDaemon(flags, env) : EXIT.ok;
  const dead = await whyBlockIsDead(config, server);
  if (dead) {
    printError(`the block is written, but will not take effect: ${dead}`);
    return EXIT.error;
  }
  print(server ? 'statusd is running.' : 'statusd will start with tmux.');
  if (server && flags.migrate && !settings.includes('@statusd-adopt all')) {
    const { jobs } = await ask(addressOf(flags), { op: 'jobs' });
    if (await wantsSlowing(jobs ?? [], flags)) {
      save(
        config.path,
        withBlock(read(config.path), asBytes(withSettings(body, { adopt: 'all' }))),
      );
      await runTmux(server, [['set-option', '-g', '@statusd-adopt', 'all']]);
      await startDaemon(flags, env);
    }
  }
  print(...(await nextStep(config, settings, server && addressOf(flags))));
  if (/@statusd-(theme|preset) /.test(settings)) print(...(await keptStyles(config, server)));
  return status;
}
