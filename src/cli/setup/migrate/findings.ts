import { accessSync, constants } from 'node:fs';
import { Catalog } from '../../../../streams/runtime/catalog';
import type { Environment } from '../../../../streams/system/directories';
import { attempt } from '../../../../streams/system/errors';
import { dig } from '../../../../streams/text/json';
import { standInFor } from '../../../features/jobs/themes/stand-ins';
import type { Config } from '../../../daemon/config/parse';
import { isReserved } from '../../../tmux/demand/demand';
import { findMentions } from '../../../tmux/demand/mentions';
import { globalValue, type Option } from '../../../tmux/demand/options';
import { candidatesFor, tidied } from './candidates';
import { dateCandidates } from './dates';
import { spelling, type JobSite } from './places';
import { agrees, type Candidate, type Replacement, type Sections } from './replacement';
import { asScript, hasSideEffect, reasonNotToRun, reasonToStay, stemOf } from './script';
import type { Outcome, Trial } from './trial';

const USUAL_INTERVAL_SECS = 15;

/** What can be done about one job. */
export type Finding = { command: string } & (
  | { kind: 'value' | 'script'; replacement: Replacement }
  | { kind: 'theme' }
  | { kind: 'stays'; reason: string }
);

export interface Subject {
  commands: readonly string[];
  places: readonly JobSite[];
  options: readonly Option[];
  config: Config;
  env: Environment;
}

const isWritable = (path: string) => attempt(() => (accessSync(path, constants.W_OK), true));

/** Why a job's text cannot be changed. A plugin's files are replaced by its next update. */
function reasonNotToEdit(places: readonly JobSite[]): string | undefined {
  const files = places.map(({ first }) => first.file);
  if (files.length === 0 || files.some((file) => file.includes('/plugins/'))) {
    return 'a plugin adds it';
  }
  const locked = files.find((file) => !isWritable(file));
  if (locked) return `${locked} is read-only`;
  return places.every((place) => spelling(place, '#{@name}'))
    ? undefined
    : 'its quoting allows no safe edit';
}

/** Decides job by job, so that no two claim one name or one provider's look. */
class Examination {
  readonly sections: Sections = {};
  private readonly catalog = new Catalog();
  private readonly inUse: Set<string>;

  constructor(
    private readonly subject: Subject,
    private readonly trial: Trial,
  ) {
    const { config, options } = subject;
    this.catalog.configure(config.sources);
    this.inUse = new Set([
      ...findMentions(options, () => false).uses.keys(),
      ...options.map(({ name }) => name),
    ]);
  }

  async decide(command: string, outcome: Outcome): Promise<Finding> {
    const places = this.subject.places.filter((place) => place.command === command);
    const plain = tidied(command);
    const dates = dateCandidates(plain, (name) => this.has('clock', name));
    // A time is stale by now, and `date` is harmless to run again.
    const print = async () => (dates.length > 0 ? await this.trial.run(command) : outcome).text;
    for (const candidate of [...dates, ...candidatesFor(plain, outcome.text)]) {
      if (!this.isFree(candidate) || !places.every((place) => spelling(place, candidate.format))) {
        continue;
      }
      const [before, drawn, after] = [
        await print(),
        await this.trial.draw(candidate),
        await print(),
      ];
      if ([before, after].some((text) => agrees(text, drawn, candidate.slack))) {
        return this.accept(command, 'value', candidate);
      }
    }
    const percents = (text: string) => text.replace(/[^%]/g, '');
    const hasTime =
      percents(await this.trial.expand(command)) !== percents(command.replaceAll('%%', '%'));
    const reason = reasonToStay(command, outcome, hasTime, this.subject.env);
    if (reason) return { command, kind: 'stays', reason };
    const seconds =
      Number(globalValue(this.subject.options, 'status-interval')) || USUAL_INTERVAL_SECS;
    return this.accept(
      command,
      'script',
      asScript(command, this.nameFor(command), outcome, seconds),
    );
  }

  private has(...path: string[]): boolean {
    return [this.sections, this.subject.config.data].some(
      (data) => dig(data, ...path) !== undefined,
    );
  }

  /** A provider has one segment, whose look the user or another job may have settled. */
  private isFree({ sections = {} }: Candidate): boolean {
    const isSet = (name: string) =>
      [...this.inUse].some(
        (option) => option === `@${name}` || option.startsWith(`@statusd-${name}-`),
      );
    return Object.keys(sections).every(
      (name) => name === 'clock' || !(this.has(name) || isSet(name)),
    );
  }

  private nameFor(command: string): string {
    const isTaken = (name: string) =>
      this.catalog.parseOption(name) !== undefined ||
      this.inUse.has(`@${name}`) ||
      this.has('script', name) ||
      isReserved(`@${name}`);
    const stem = stemOf(command);
    let name = stem;
    for (let n = 1; isTaken(name); n++) name = `my_${stem}${n > 1 ? n : ''}`;
    return name;
  }

  private accept(command: string, kind: 'value' | 'script', replacement: Replacement): Finding {
    for (const [key, section] of Object.entries(replacement.sections ?? {})) {
      this.sections[key] = { ...this.sections[key], ...section };
    }
    return { command, kind, replacement };
  }
}

/** What can be said of a job without running it. */
function atSight(command: string, { places, options }: Subject): Finding | undefined {
  const locked = reasonNotToEdit(places.filter((place) => place.command === command));
  const setting = (name: string) => globalValue(options, name) || undefined;
  if (locked && standInFor(command, setting)) return { command, kind: 'theme' };
  const reason = hasSideEffect(command)
    ? reasonNotToRun(command)
    : (locked ?? reasonNotToRun(command));
  return reason ? { command, kind: 'stays', reason } : undefined;
}

/** Runs each job that could be replaced, and finds what says the same. */
export async function examineJobs(
  subject: Subject,
  trial: Trial,
): Promise<{ findings: Finding[]; sections: Sections }> {
  const examination = new Examination(subject, trial);
  const started = subject.commands.map((command) => ({
    command,
    result: atSight(command, subject) ?? trial.run(command),
  }));
  const findings: Finding[] = [];
  for (const { command, result } of started) {
    findings.push('kind' in result ? result : await examination.decide(command, await result));
  }
  return { findings, sections: examination.sections };
}
