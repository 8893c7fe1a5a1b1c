import { realpathSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { printable } from '../../../streams/text/printable';
import { NoServer, runTmux, type Server } from '../../tmux/link/server';
import type { GlobalFlags } from '../client/address';
import { startDaemon } from '../client/start-daemon';
import { invocation } from '../invocation';
import { paint } from '../output/color';
import { printError, EXIT, print, write } from '../output/print';
import { readPreset } from '../presets';
import { asBytes, asText, read, requireWritable, save } from '../tmux-conf/file';
import { blockIn, makeBlock, startLine, withBlock, withoutStartLine } from './block';
import { whyBlockIsDead } from './check-block';
import { confirmed } from './confirm';
import { jobEnvironment } from './environment';
import type { TmuxConfig } from './find-config';
import { optionsSetBy, reloadWithout, replaceLiveJobs } from './live';
import { formatFor, planMigration, requireSound, type Plan } from './migrate/plan';
import { addToRecord } from './old-migration';
import { describeEdit, describeFindings } from './migrate/report';

const HAS_OWN_LINE = /^(?:(?!#).)*(status-(right|format)|@plugin|\b(source|run)(-file|-shell)?\s)/m;

/** A job repainted nothing but the status line, and nor should its replacement. */
const QUIET = 'set -g @statusd-quiet on\n';

const UNDO_PRESET =
  'The preset replaces your line. To keep it and make these changes, run `statusd setup --undo`, then `statusd setup --migrate`.';

export interface SetupFlags extends GlobalFlags {
  preset?: string;
  migrate?: boolean;
  yes?: boolean;
  undo?: boolean;
  print?: boolean;
}

/** The chosen preset; else the one from before; else a small one if there is no line to keep. */
function formatsFor(
  text: string,
  { path, loaded }: TmuxConfig,
  { preset, migrate }: SetupFlags,
): string {
  if (preset) return readPreset(preset);
  const before = blockIn(text);
  if (before !== undefined) return withoutStartLine(asText(before));
  return migrate || path !== loaded || HAS_OWN_LINE.test(text) ? '' : readPreset('minimal');
}

const replacesLine = (formats: string) => optionsSetBy(formats).includes('status-right');

async function declined(question: string, { yes }: SetupFlags): Promise<boolean> {
  if (yes || (await confirmed(question))) return false;
  print('Nothing was changed.');
  return true;
}

async function start(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
): Promise<number> {
  const status = server ? await startDaemon(flags, await jobEnvironment(server)) : EXIT.ok;
  const dead = await whyBlockIsDead(config, server);
  if (dead) printError(`the block is written, but will not take effect: ${dead}`);
  else print(server ? 'statusd is running.' : 'statusd will start with tmux.');
  return dead ? EXIT.error : status;
}

function adviceFor(plan: Plan | undefined, hasPreset: boolean): string[] {
  const findings = plan ? describeFindings(plan) : [];
  if (findings.length === 0) return [];
  const canMigrate = plan && plan.edits.length > 0;
  const ending = hasPreset ? UNDO_PRESET : '`statusd setup --migrate` makes these changes.';
  return ['', 'The jobs in your status line:', ...findings, ...(canMigrate ? [ending] : [])];
}

export async function add(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
): Promise<number> {
  const before = read(config.path);
  const formats = formatsFor(before ?? '', config, flags);
  const body = formats + startLine(invocation());
  const plan = await planMigration(config.conf, server).catch((error: unknown) => {
    if (error instanceof NoServer) return undefined;
    throw error;
  });
  const advice = adviceFor(plan, replacesLine(formats));
  if (flags.print) {
    write(makeBlock(body));
    // As comments, so that all of it can still be appended to a config.
    print(...advice.map((line) => line && `# ${line.replace(/\\$/, '\\ ')}`));
    return EXIT.ok;
  }
  const after = withBlock(before, asBytes(body));
  if (after === before) print(printable(`${config.path} is set up already.`));
  else {
    print(printable(`This goes into ${config.path}:`), '', paint('green', makeBlock(body)));
    if (await declined('Add it?', flags)) return EXIT.none;
    save(config.path, after);
    if (server) {
      await reloadWithout(server, optionsSetBy(blockIn(before ?? '') ?? ''), config.loaded);
    }
  }

  if (server && formats) await runTmux(server, [['source-file', '-']], { input: formats });
  const status = await start(config, server, flags);
  const where = config.path === config.loaded ? 'status-right' : 'tmux_conf_theme_status_right';
  if (!plan?.hasNames && (!formats || where !== 'status-right')) {
    print(
      `Put names such as #{@cpu} #{@git} #{@ci} in ${where}; \`statusd providers\` lists them.`,
    );
  }
  print(...advice);
  return status;
}

export async function migrate(
  config: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
): Promise<number> {
  const plan = await planMigration(config.conf, server);
  requireSound(plan);
  const path = attempt(() => realpathSync(config.path)) ?? config.path;
  const before = read(path);
  const edited = plan.edits.find((edit) => edit.path === path)?.after ?? before;
  const quiet = plan.canBeQuiet && plan.options.length > 0 ? QUIET : '';
  const formats = formatsFor(edited ?? '', config, flags);
  const body = quiet + formats + startLine(invocation());
  const edits = [
    { path, before, after: withBlock(edited, asBytes(body)) },
    ...plan.edits.filter((edit) => edit.path !== path),
  ].filter((edit) => edit.after !== edit.before);

  const findings = describeFindings(plan);
  print(
    ...(findings.length > 0
      ? ['The jobs in your status line:', ...findings]
      : ['Your status line has no #() job.']),
  );
  print(
    ...(edits.length > 0
      ? ['', ...edits.flatMap(describeEdit), '']
      : ['There is nothing to change.']),
  );
  if (replacesLine(formats) && plan.edits.length > 0) print(UNDO_PRESET);
  if (flags.print) return EXIT.ok;
  if (edits.length > 0 && (await declined('Make these changes?', flags))) return EXIT.none;
  for (const edit of edits) {
    requireWritable(edit.path);
    if (read(edit.path) !== edit.before) {
      throw new Error(`${edit.path} has just changed; run this again`);
    }
  }
  if (plan.edits.length > 0) addToRecord(plan);
  for (const edit of edits) save(edit.path, edit.after);
  if (server && quiet) await runTmux(server, [['source-file', '-']], { input: quiet });
  if (server) await replaceLiveJobs(server, (command) => formatFor(plan.findings, command));
  const status = await start(config, server, flags);
  if (edits.length > 0) print('`statusd setup --undo` restores your files.');
  return status;
}
