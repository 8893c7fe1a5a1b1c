import type { Catalog } from '../../../streams/runtime/catalog';
import { shortHash } from '../../../streams/text/hash';
import type { Drawing, StandIn } from './themes/stand-in';
import { standInFor } from './themes/stand-ins';
import { rowFormat, rowsOf, type Send } from '../../tmux/link/connection';
import { SERVER_VARIABLES } from '../../tmux/link/variables';
import type { Command } from '../../tmux/link/quote';
import type { Extension, ExtraName } from '../../tmux/demand/demand';
import { replaceJobs } from '../../tmux/demand/jobs';
import { findMentions } from '../../tmux/demand/mentions';
import { globalValue, readOptions, type Option } from '../../tmux/demand/options';
import { rewrites } from '../../tmux/demand/rewrite';
import type { Target } from '../../tmux/demand/targets';

/** Each job is kept in an option of the server, so that it can be put back after a crash too. */
const WAS = '@statusd_was_';
/** The name that takes its place: a published value, or an option that holds a format. */
const NOW = '@statusd_job_';
const SWAPPED = new RegExp(`#\\{(?:T:)?${NOW}(\\w+)\\}`, 'g');

/** The options as they were before any swap. */
export function withJobs(options: readonly Option[]): Option[] {
  const jobOf = (swapped: string, id: string) => globalValue(options, WAS + id) ?? swapped;
  return options.map((option) => ({ ...option, value: option.value.replace(SWAPPED, jobOf) }));
}

function nameFor(name: string, id: string, drawing: Drawing, catalog: Catalog): ExtraName {
  const { provider, fields } = drawing;
  const scope = catalog.builtIn(provider)?.provider.scope;
  // A job repaints only the status line, so its replacement should too.
  const kind = scope === 'global' ? 'variable' : 'pane';
  const draw: Target['draw'] = (sample) =>
    sample.loading && Object.keys(sample.values).length === 0
      ? ''
      : drawing.draw(sample).limited().source;
  return { target: (use) => scope && { id, kind, name, provider, fields, scope, use, draw } };
}

/** Swaps each job that has a stand-in. With `adopt` off, it puts all back. */
export function adoptJobs(current: readonly Option[], catalog: Catalog, adopt: boolean): Extension {
  const original = withJobs(current);
  const reached = new Set(adopt ? findMentions(original, () => false).reached : []);
  const settings = new Map<string, string | undefined>();
  const setting = (name: string) => {
    settings.set(name, globalValue(current, name) || undefined);
    return settings.get(name);
  };
  const found = new Map<string, { job: string; standIn: StandIn }>();
  const swap = (command: string) => {
    const [id, standIn] = [shortHash(command).slice(-8), standInFor(command, setting)];
    if (!standIn) return undefined;
    found.set(id, { job: `#(${command})`, standIn });
    return `#{${'format' in standIn ? 'T:' : ''}${NOW}${id}}`;
  };
  const options = original.map((option) =>
    reached.has(option) ? { ...option, value: replaceJobs(option.value, swap) } : option,
  );
  const set = (name: string, value: string): Command[] =>
    globalValue(current, name) === value ? [] : [['set-option', '-g', name, value]];
  const record = [...found].flatMap(([id, { job, standIn }]) => [
    ...set(WAS + id, job),
    ...('format' in standIn ? set(NOW + id, standIn.format) : []),
  ]);
  return {
    options,
    names: new Map(
      [...found].flatMap(([id, { standIn }]) =>
        'format' in standIn
          ? []
          : [[NOW + id, nameFor(NOW + id, JSON.stringify([id, ...settings]), standIn, catalog)]],
      ),
    ),
    commands:
      record.length > 0
        ? [['set-environment', '-gh', SERVER_VARIABLES.adopted, '1'], ...record]
        : [],
    settings: [...settings.keys()],
  };
}

/** The commands that put every job back, and remove the record of them. */
export async function adoptionRemoval(send: Send): Promise<Command[]> {
  const replies = await send([
    ['display-message', '-p', rowFormat('adopted', SERVER_VARIABLES.adopted)],
  ]);
  if (!rowsOf('adopted', replies.flat())[0]?.[0]) return [];
  const options = await readOptions(send);
  return [
    ...rewrites(options, withJobs(options)),
    ...options.flatMap(({ name }) =>
      name.startsWith(WAS) || name.startsWith(NOW) ? [['set-option', '-gqu', name]] : [],
    ),
    ['set-environment', '-gu', SERVER_VARIABLES.adopted],
  ];
}
