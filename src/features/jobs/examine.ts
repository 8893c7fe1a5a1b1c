import { basename } from 'node:path';
import { expandHome, type Environment } from '../../../streams/system/directories';
import type { System } from '../../../streams/system/system';
import type { Job } from '../../tmux/overlay/jobs';
import { imitationsOf, isFile } from './built-in/meters';
import { pipeline } from './built-in/pipeline';
import { printedInput } from './built-in/printed-input';
import { fromFormat } from './built-in/value';
import { START_DIRECTORY } from './calls';
import { HandBack, type Call, type Tools, type Treatment } from './job';
import { knownTreatment, type KnownSurroundings } from './known-treatments';
import { inputFor } from './on-change/inputs';
import { onChange, reasonFor } from './on-change/on-change';
import { readJobEnvironment } from './run';
import { readJob, type Dependencies } from './shell/read-job';
import { savesSessions } from './slowed/slowed';
import { commandPieces, formatsIn, hasTimeCodes, type Piece } from './tmux-text';

const LOCAL_TIME = /^date (?:\+([^\s"'`$;&|<>()\\*?#]+)|\+?(["'])\+?([^"'`$\\#]+)\2)$/;
const OPTION_NAME = /(?<![\w@$[{])@[A-Za-z][\w-]*/g;

export interface Surroundings extends Pick<KnownSurroundings, 'setting' | 'draw'> {
  system: System;
  /** The environment that the job runs in. */
  env: Environment;
  /** The job as tmux would run it now. */
  callFor: (pieces: readonly Piece[]) => Promise<Call>;
}

export interface Examination {
  /** Undefined if only tmux can run the job. */
  pieces?: readonly Piece[];
  /** To be tried in this order. */
  treatments: Treatment[];
  /** Why there is no treatment. */
  obstacle: string;
  call: Call;
  dependencies: Dependencies;
}

function withoutMeter(found: Dependencies, { env, draw }: Surroundings): Treatment {
  /** The same script can do something else with another directory or argument, so each call is read. */
  async function inputsOf(call: Call, { runtime, screen }: Tools) {
    const now = await readJobEnvironment(screen.connection);
    const { obstacle, meters, inputs, usesStartDirectory, isOnlyInput } = await readJob(
      call,
      runtime.system.files,
      now,
    );
    const isAlike =
      meters.length === 0 &&
      usesStartDirectory <= found.usesStartDirectory &&
      isOnlyInput >= found.isOnlyInput;
    if (obstacle || !isAlike) throw new HandBack(obstacle ?? 'it does something else in this pane');
    return inputs.map((spec) => inputFor(spec, now));
  }
  const keys = found.usesStartDirectory ? [START_DIRECTORY] : [];
  const [[first], [missing]] = [found.inputs, found.missing.keys()];
  if (found.isOnlyInput && first) {
    const reason =
      first.kind === 'file' ? `statusd reads ${first.path} itself` : 'statusd asks tmux itself';
    return printedInput({ inputsOf, keys, draw, reason });
  }
  const reason =
    missing && !first
      ? `${basename(missing)} is not installed`
      : reasonFor(found.inputs.map((spec) => inputFor(spec, env)));
  return onChange({ inputsOf, keys, draw, reason });
}

/** The job is run on invented numbers, so it must be nothing but text filters after one meter. */
async function withMeter(
  found: Dependencies,
  { command }: Call,
  hasFormats: boolean,
  { system, env, draw }: Surroundings,
) {
  const [meter, ...others] = found.meters;
  if (!meter) return [];
  const scripts = [...found.scripts.values()];
  const isAlone =
    found.inputs.length === 0 &&
    !hasFormats &&
    others.every((one) => JSON.stringify(one) === JSON.stringify(meter));
  // A script's own path to a kernel file cannot be pointed at another file.
  const isReplaceable =
    !isFile(meter) ||
    (command.includes(meter.name) && !scripts.some((text) => text.includes(meter.name)));
  const imitations =
    isAlone && isReplaceable && !found.canBranch ? await imitationsOf(meter, system, env) : [];
  if (imitations.length === 0) {
    throw new HandBack(`it ${isFile(meter) ? 'reads' : 'runs'} ${meter.name}`);
  }
  return imitations.map((imitation) =>
    pipeline(meter, imitation, [command, ...scripts].join('\n'), draw),
  );
}

/** Undefined, with the reason, for a job that nothing but tmux can run in the same way. */
function piecesOf(job: Job): { pieces?: Piece[]; obstacle?: string } {
  if (job.isCut) return { obstacle: 'the format around it changes its command' };
  // Such as vim-tpipeline's file. The editor has tmux run the job again, which statusd cannot see.
  if (/^cat #\{socket_path\}/.test(job.command)) return { obstacle: 'an editor refreshes it' };
  try {
    return { pieces: commandPieces(job) };
  } catch (error) {
    if (!(error instanceof HandBack)) throw error;
    return { obstacle: error.message };
  }
}

/** Decides what could stand in for a job, by reading its command and scripts. Nothing is run. */
export async function examine(job: Job, surroundings: Surroundings): Promise<Examination> {
  const { system, env, setting, callFor } = surroundings;
  const [, bare, , quoted] = job.isCut ? [] : (LOCAL_TIME.exec(job.command.trim()) ?? []);
  const time = bare ?? quoted;
  const { pieces, obstacle = '' } = piecesOf(job);
  const call = await callFor(pieces ?? [{ text: job.command }]);
  const dependencies = await readJob(call, system.files, env);

  async function isInstalled(command: string) {
    const { missing } = await readJob({ ...call, command: `type ${command}` }, system.files, env);
    for (const [name, paths] of missing) dependencies.missing.set(name, paths);
    return missing.size === 0;
  }

  async function treatments(): Promise<Treatment[]> {
    if (time) {
      return [fromFormat(hasTimeCodes(time) ? time : time.replaceAll('%%', '%'), job.command)];
    }
    if (!pieces) throw new HandBack(obstacle);
    if (savesSessions(job.command)) throw new HandBack('it saves your sessions');
    const known = await knownTreatment(job.command, {
      ...surroundings,
      isInstalled,
      readScript: (path) => system.files.text(expandHome(env, path)),
    });
    // Reading an option here makes the job be examined again when that option changes.
    const scripts = known?.kind === 'on-change' ? [...dependencies.scripts.values()] : [];
    for (const [name] of scripts.join('\n').matchAll(OPTION_NAME)) setting(name);
    if (known) return [known];
    if (dependencies.obstacle) throw new HandBack(dependencies.obstacle);
    return dependencies.meters.length > 0
      ? withMeter(dependencies, call, formatsIn(pieces).length > 0, surroundings)
      : [withoutMeter(dependencies, surroundings)];
  }

  try {
    return { pieces, call, dependencies, obstacle, treatments: await treatments() };
  } catch (error) {
    if (!(error instanceof HandBack)) throw error;
    return { pieces, call, dependencies, obstacle: error.message, treatments: [] };
  }
}
