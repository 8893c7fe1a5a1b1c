import type { Extension } from '../demand/demand';
import { replaceJobs } from '../demand/jobs';
import { findMentions } from '../demand/mentions';
import { globalOption, globalValue, isGlobal, scopedName, type Option } from '../demand/options';
import { findJobs, jobKey, optionsWithJobs, type Job } from './jobs';
import { recordOfValue, type EditRecord } from './records';
import { withSidesKept } from './sides';
import { isInternal } from '../link/variables';

/** What a feature wants of tmux's options. Whatever no feature asks for any longer is undone. */
export interface Edits extends Extension {
  /** Values for global options, in place of the user's. */
  values?: ReadonlyMap<string, string>;
  /** Options of statusd's own, for those values to name. Each name must pass `isInternal`. */
  definitions?: readonly Option[];
  /** The format that takes the place of each job, by its `jobKey`. It must name something of statusd's own. */
  jobs?: ReadonlyMap<string, string>;
}

export function combineEdits(all: readonly Edits[]): Edits {
  const joined = <Value>(pick: (edits: Edits) => ReadonlyMap<string, Value> | undefined) =>
    new Map(all.flatMap((edits) => [...(pick(edits) ?? [])]));
  return {
    values: joined(({ values }) => values),
    definitions: all.flatMap(({ definitions = [] }) => definitions),
    jobs: joined(({ jobs }) => jobs),
    names: joined(({ names }) => names),
    tables: all.flatMap(({ tables = [] }) => tables),
    settings: all.flatMap(({ settings = [] }) => settings),
    coloring: all.find(({ coloring }) => coloring)?.coloring,
  };
}

/** Options, with the records that turn them back into what the user wrote. */
export interface Edited {
  options: readonly Option[];
  records: readonly EditRecord[];
}

const ANGLED = /##|#<(@[\w-]+)>/g;

function withValues(
  written: readonly Option[],
  edits: Edits,
  earlier: readonly EditRecord[],
): Edited {
  const records: EditRecord[] = [];
  const added = [...(edits.definitions ?? [])];
  const shown = new Map<string, string>();
  for (const [name, value] of edits.values ?? []) {
    const original = globalValue(written, name);
    // An item of an array can be added. Any other option that is missing is newer than this tmux.
    if (original === value || (original === undefined && !name.endsWith(']'))) continue;
    const record = recordOfValue(name, value, original ?? null, [...records, ...earlier]);
    records.push(record);
    if (original === undefined) added.push(globalOption(name, record.shown));
    else shown.set(name, record.shown);
  }
  const options = written.map((option) =>
    isGlobal(option) ? { ...option, value: shown.get(option.name) ?? option.value } : option,
  );
  return { options: [...options, ...added], records };
}

/** tmux does not know `#<@name>`. Only statusd's own names are rewritten. */
function withNamesRewritten(edited: Edited, isOurs: (name: string) => boolean): Edited {
  const reached = new Set(findMentions(edited.options, isOurs).reached);
  const records = [...edited.records];
  const options = edited.options.map((option) => {
    if (!reached.has(option)) return option;
    const shown = option.value.replace(ANGLED, (whole, name?: string) =>
      name && isOurs(name) ? `#{${name}}` : whole,
    );
    if (shown !== option.value && !isInternal(option.name)) {
      records.push({ shown, original: option.value, option: scopedName(option) });
    }
    return { ...option, value: shown };
  });
  return { options, records };
}

function withJobsReplaced(
  edited: Edited,
  formats: ReadonlyMap<string, string | undefined>,
): Edited {
  const running = new Set(optionsWithJobs(edited.options));
  const records = [...formats].flatMap(([command, shown]) =>
    shown ? { shown, original: `#(${command})` } : [],
  );
  const options = edited.options.map((option) =>
    running.has(option)
      ? { ...option, value: replaceJobs(option.value, (command) => formats.get(command)) }
      : option,
  );
  return { options, records: [...edited.records, ...records] };
}

/**
 * `options` are those that the server should have, and `drawn` says more simply what it then draws.
 * `jobs` are found before any is replaced.
 */
export function applyEdits(
  written: readonly Option[],
  edits: Edits,
  earlier: readonly EditRecord[],
  isOurs: (name: string) => boolean,
): Edited & { drawn: readonly Option[]; jobs: Job[] } {
  const withJobs = withNamesRewritten(withValues(written, edits, earlier), isOurs);
  const jobs = findJobs(withJobs.options);
  const formats = new Map(jobs.map((job) => [job.command, edits.jobs?.get(jobKey(job))]));
  const drawn = withJobsReplaced(withJobs, formats);
  const reached = new Set(findMentions(drawn.options, isOurs).reached);
  const { options, records } = withSidesKept(drawn.options, withJobs.options, (one) =>
    reached.has(one),
  );
  return { options, records: [...drawn.records, ...records], drawn: drawn.options, jobs };
}
