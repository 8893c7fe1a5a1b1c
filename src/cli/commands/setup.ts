import { createInterface } from 'node:readline/promises';
import { isatty } from 'node:tty';
import { Option } from 'commander';
import { printable } from '../../../streams/text/printable';
import { configPath } from '../../daemon/config/load';
import { findMentions } from '../../tmux/demand/mentions';
import { runTmux, type Server } from '../../tmux/link/server';
import { addressOf, type GlobalFlags } from '../client/address';
import { serverAt } from '../client/spawn-daemon';
import { startDaemon } from '../client/start-daemon';
import type { CommandSpec } from '../command';
import { invocation } from '../invocation';
import { paint } from '../output/color';
import { EXIT, print, write } from '../output/print';
import { presetOption, readPreset } from '../presets';
import { readServerOptions } from '../server-options';
import {
  blockIn,
  makeBlock,
  startLine,
  withBlock,
  withoutBlock,
  withoutStartLine,
} from '../setup/block';
import { asBytes, asText, read, save } from '../tmux-conf/file';
import { findTmuxConfig, type TmuxConfig } from '../setup/find-config';
import { describeReplacements, jobsIn, pluginsIn } from '../setup/replacements';
import { stopDaemon } from './stop';

const HAS_OWN_LINE = /^(?:(?!#).)*(status-(right|format)|@plugin|\b(source|run)(-file|-shell)?\s)/m;

interface Flags extends GlobalFlags {
  preset?: string;
  yes?: boolean;
  undo?: boolean;
  print?: boolean;
}

async function confirmed(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, output: process.stdout });
  const closed = new Promise<undefined>((done) => lines.once('close', () => done(undefined)));
  const answer = await Promise.race([
    lines.question(`${question} [y/N] `).catch(() => undefined),
    closed,
  ]);
  lines.close();
  if (answer === undefined) print('');
  if (answer === undefined && !isatty(0)) {
    throw new Error('there is no terminal to ask on; pass --yes to go ahead');
  }
  return /^y(es)?$/i.test(answer?.trim() ?? '');
}

/** The chosen preset; else the one from before; else a small one if there is no line to keep. */
function formatsFor(
  text: string,
  { path, loaded }: TmuxConfig,
  preset: string | undefined,
): string {
  if (preset) return readPreset(preset);
  const before = blockIn(text);
  if (before !== undefined) return withoutStartLine(asText(before));
  return path !== loaded || HAS_OWN_LINE.test(text) ? '' : readPreset('minimal');
}

async function adviceFor(text: string, server: Server | undefined): Promise<string[]> {
  const formats = server
    ? findMentions(await readServerOptions(server), () => false).reached.map(({ value }) => value)
    : text.split('\n').filter((line) => /^[^#]*status/.test(line));
  return describeReplacements(
    formats.flatMap(jobsIn),
    pluginsIn(text),
    configPath(process.env),
  ).map(printable);
}

/** Takes a preset out of the running server: its options go, and the config sets them anew. */
async function withdraw(server: Server, block: string, config: string): Promise<void> {
  const unsets = [...new Set(block.match(/(?<=^ *set -g[aF]? )\S+/gm))].map((name) => [
    'set-option',
    '-gu',
    name,
  ]);
  if (unsets.length > 0) await runTmux(server, [...unsets, ['source-file', '-q', config]]);
}

async function add(config: TmuxConfig, server: Server | undefined, flags: Flags): Promise<number> {
  const before = read(config.path);
  const formats = formatsFor(before ?? '', config, flags.preset);
  const body = formats + startLine(invocation());
  if (flags.print) {
    write(makeBlock(body));
    return EXIT.ok;
  }
  const advice = await adviceFor(asText(before ?? ''), server);
  const after = withBlock(before, asBytes(body));
  if (after === before) print(printable(`${config.path} is set up already.`));
  else {
    print(printable(`This goes into ${config.path}:`), '', paint('green', makeBlock(body)));
    if (!flags.yes && !(await confirmed('Add it?'))) {
      print('Nothing was changed.');
      return EXIT.none;
    }
    save(config.path, after);
    if (server) await withdraw(server, blockIn(before ?? '') ?? '', config.loaded);
  }

  if (server && formats) await runTmux(server, [['source-file', '-']], { input: formats });
  const status = server ? await startDaemon(flags) : EXIT.ok;
  print(server ? 'statusd is running.' : 'statusd will start with tmux.');
  const where = config.path === config.loaded ? 'status-right' : 'tmux_conf_theme_status_right';
  if (!formats || where !== 'status-right') {
    print(
      `Put names such as #{@cpu} #{@git} #{@ci} in ${where}; \`statusd providers\` lists them.`,
    );
  }
  const heading = formats
    ? 'The preset has replaced your status-right. To bring these parts of it back, use:'
    : 'statusd can take over these parts of your status line:';
  if (advice.length > 0) print('', heading, ...advice);
  return status;
}

async function undo(
  { path, loaded }: TmuxConfig,
  server: Server | undefined,
  flags: Flags,
): Promise<number> {
  const text = read(path) ?? '';
  const body = blockIn(text);
  if (body === undefined || flags.print) {
    print(
      body === undefined ? printable(`${path} has no statusd block.`) : makeBlock(asText(body)),
    );
    return EXIT.ok;
  }
  save(path, withoutBlock(text));
  const status = await stopDaemon(flags);
  if (server) await withdraw(server, body, loaded);
  print(printable(`Removed the statusd block from ${path}.`));
  return status;
}

export const setup: CommandSpec<Flags> = {
  name: 'setup',
  summary: 'Add statusd to your tmux config, and start it.',
  details:
    'It shows one marked block, asks, and lists the #() jobs and plugins that statusd can replace. Safe to repeat.',
  options: [
    presetOption,
    new Option('-y, --yes', 'do not ask'),
    new Option('--print', 'print the block and change nothing'),
    new Option('--undo', 'remove the block, and stop the daemon'),
  ],
  example: 'statusd setup --preset developer',
  async run(_, flags) {
    const server = await serverAt(addressOf(flags));
    return (flags.undo ? undo : add)(await findTmuxConfig(server, process.env), server, flags);
  },
};
