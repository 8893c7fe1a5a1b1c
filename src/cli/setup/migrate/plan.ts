import { stringify } from 'smol-toml';
import { Catalog } from '../../../../streams/runtime/catalog';
import { configPath, loadConfig } from '../../../daemon/config/load';
import { parseConfig } from '../../../daemon/config/parse';
import { withTmuxSettings } from '../../../daemon/config/from-tmux';
import { withJobs } from '../../../features/jobs/adoption';
import { jobsExtension } from '../../../features/jobs/extension';
import { computeDemand } from '../../../tmux/demand/demand';
import { jobsIn } from '../../../tmux/demand/jobs';
import { findMentions } from '../../../tmux/demand/mentions';
import { settingsIn } from '../../../tmux/demand/options';
import { runTmux, type Server } from '../../../tmux/link/server';
import { localSystem } from '../../local-system';
import { readServerOptions } from '../../server-options';
import { asBytes, read } from '../../tmux-conf/file';
import { optionsOf, pluginsOf, type Conf } from '../../tmux-conf/read';
import { jobEnvironment } from '../environment';
import { inScratch } from '../scratch';
import { examineJobs, type Finding } from './findings';
import { editedFiles, placesIn } from './places';
import type { Sections } from './replacement';
import { Trial } from './trial';

const THEMES = /dracula|tmux2k|catppuccin|rose-pine/;
const BYTE_ORDER_MARK = /^(\xef\xbb\xbf)?/;

/** A file's bytes as latin1. Undefined where it does not exist. */
export interface Edit {
  path: string;
  before?: string;
  after?: string;
}

export interface Plan {
  findings: Finding[];
  plugins: string[];
  /** It turns `adopt` on. */
  adopts: boolean;
  /** The formats name a value of statusd's, or a preset is chosen. */
  hasNames: boolean;
  /** statusd has no value in tmux yet, so no script can be reading one as an option. */
  canBeQuiet: boolean;
  edits: Edit[];
  /** The options whose lines are edited. */
  options: string[];
}

export function formatFor(findings: readonly Finding[], command: string): string | undefined {
  const finding = findings.find((one) => one.command === command);
  return finding && 'replacement' in finding ? finding.replacement.format : undefined;
}

/** Keys with no section go at the top, and sections at the end. */
function configEdit(sections: Sections, adopts: boolean): Edit[] {
  const path = configPath(process.env);
  const before = read(path);
  const added = Object.keys(sections).length > 0 ? asBytes(`${stringify(sections).trim()}\n`) : '';
  const above = (before ?? '').replace(BYTE_ORDER_MARK, adopts ? '$&adopt = true\n' : '$&');
  const after = above + (above && added && (above.endsWith('\n') ? '\n' : '\n\n')) + added;
  return after === (before ?? '') ? [] : [{ path, before, after }];
}

/** Throws unless the edits leave statusd's own config as sound as it was. */
export function requireSound({ edits }: Plan): void {
  const edit = edits.find(({ path }) => path === configPath(process.env));
  const problemsIn = (bytes = '') =>
    parseConfig(edit?.path ?? '', Buffer.from(bytes, 'latin1')).problems;
  const [problem] = [...problemsIn(edit?.before), ...problemsIn(edit?.after)];
  if (problem) throw new Error(`nothing was changed, since the config would not load: ${problem}`);
}

async function liveOptions(server: Server) {
  const { stdout } = await runTmux(server, [['show-options', '-gv', 'status-interval']]);
  return [
    ...withJobs(await readServerOptions(server)),
    { name: 'status-interval', value: stdout.trim(), scope: ['-g'] },
  ];
}

/** Finds the jobs in the config and in a running server, and what to do about each. Changes nothing. */
export async function planMigration(conf: Conf, server: Server | undefined): Promise<Plan> {
  const options = server ? await liveOptions(server) : optionsOf(conf);
  const formats = server ? findMentions(options, () => false).reached : [];
  const live = formats.flatMap(({ value }) => jobsIn(value).map(({ command }) => command));
  const places = placesIn(conf, new Set(live));
  const commands = [...new Set([...places.map(({ command }) => command), ...live])];
  const system = localSystem(await jobEnvironment(server));
  const config = await loadConfig(system);
  const { findings, sections } =
    commands.length === 0
      ? { findings: [], sections: {} }
      : await inScratch(server, async (scratch) =>
          examineJobs(
            { commands, places, options, config, env: system.env },
            await Trial.open(scratch, system, config, options),
          ),
        );

  const chosen = withTmuxSettings(config, settingsIn(options)).data;
  const catalog = new Catalog();
  catalog.configure(config.sources);
  const plugins = pluginsOf(conf);
  const hasTheme =
    findings.some(({ kind }) => kind === 'theme') ||
    (!server && plugins.some((name) => THEMES.test(name)));
  const adopts = hasTheme && chosen.adopt === undefined;
  const { isFallback } = computeDemand(
    options,
    catalog,
    { publish: [], quiet: false, icons: 'plain' },
    jobsExtension(options, catalog, false),
  );
  const edited = editedFiles(conf.files, places, (command) => formatFor(findings, command));
  return {
    findings,
    plugins,
    adopts,
    hasNames: !isFallback || (chosen.preset ?? 'none') !== 'none',
    canBeQuiet: chosen.quiet === undefined && !chosen.publish && isFallback,
    edits: [
      ...Array.from(edited, ([path, after]) => ({ path, before: conf.files.get(path), after })),
      ...configEdit(sections, adopts),
    ],
    options: places.flatMap(({ command, option }) => (formatFor(findings, command) ? option : [])),
  };
}
