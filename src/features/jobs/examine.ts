import { basename } from 'node:path';
import type { Sample } from '../../../streams/runtime/provider';
import type { Job } from '../../tmux/overlay/jobs';
import type { Environment } from '../../../streams/system/directories';
import type { System } from '../../../streams/system/system';
import { imitationsOf, isFile } from './built-in/meters';
import { pipeline } from './built-in/pipeline';
import { fromFormat, fromValue, SCRIPT_RECHECK_MS, type ProviderText } from './built-in/value';
import { HandBack, type Treatment } from './job';
import type { Knowledge } from './known-scripts';
import { INPUTS, inputsOf } from './on-change/inputs';
import { onChange } from './on-change/on-change';
import type { Setting } from '../../../streams/placeholders/placeholder';
import { PLACEHOLDERS } from '../../../streams/placeholders/registry';
import { SYSSTAT } from './plugins/sysstat';
import { TMUX_NET_SPEED } from './plugins/tmux-net-speed';
import { findDependencies, type Dependencies } from './shell/dependencies';
import { DRACULA } from './themes/dracula';
import { OH_MY_TMUX } from './themes/oh-my-tmux';
import { TMUX2K } from './themes/tmux2k';
import { TOKYO_NIGHT } from './themes/tokyo-night';
import { commandParts, hasTimeCodes } from './tmux-text';

const KNOWN = [DRACULA, TMUX2K, TOKYO_NIGHT, OH_MY_TMUX, TMUX_NET_SPEED, SYSSTAT];
const PLUGIN_SCRIPT = /tmux-(?:cpu|battery)[^/ ]{0,40}\/scripts\/(\w+)\.sh(?: ([fb]g))?$/;
const LOCAL_TIME = /^date (?:\+([^\s"'`$;&|<>()\\*?#]+)|\+?(["'])\+?([^"'`$\\#]+)\2)$/;
/** These come from the same programs as an address, but change all the time. */
const COUNTERS = /\b(bytes|packets|signal|quality|bitrate|RX|TX)\b/i;

export interface Surroundings {
  system: System;
  /** The environment that the job runs in. */
  env: Environment;
  setting: Setting;
  /** Turns a job's line into the text that tmux draws for it. */
  draw: (line: string) => string;
}

export interface Examination {
  /** The command's text, with each of its formats at an odd index. */
  parts: string[];
  /** To be tried in this order. */
  treatments: Treatment[];
  /** Why the job stays with tmux if there is no treatment. */
  obstacle: string;
  dependencies: Dependencies;
}

/** A battery script's text depends on which tool it finds. Where ours differs, the script is run instead. */
function withBatteryFallback(
  drawing: ProviderText,
  { draw }: Surroundings,
  format?: string,
): Treatment[] {
  const own =
    drawing.provider === 'battery'
      ? [onChange({ inputs: [INPUTS.battery], draw, recheckMs: SCRIPT_RECHECK_MS })]
      : [];
  return [fromValue(drawing, draw, format), ...own];
}

function fromKnowledge(
  known: Knowledge,
  { command }: Job,
  surroundings: Surroundings,
): Treatment[] {
  const { draw } = surroundings;
  if ('format' in known) return [fromFormat(known.format, command)];
  if ('provider' in known) return withBatteryFallback(known, surroundings);
  function drawIfAllowed(line: string) {
    if (line && 'mustBeEmpty' in known && known.mustBeEmpty) {
      throw new HandBack('statusd cannot tell when its text changes');
    }
    return draw(line);
  }
  return [onChange({ ...known, draw: drawIfAllowed, recheckMs: SCRIPT_RECHECK_MS })];
}

/** Undefined for a job that is not a known script of a plugin or theme. */
function knownTreatments(job: Job, surroundings: Surroundings): Treatment[] | undefined {
  const { setting } = surroundings;
  const name = PLUGIN_SCRIPT.exec(job.command)?.slice(1).filter(Boolean).join('_') ?? '';
  const placeholder = PLACEHOLDERS.get(name);
  if (placeholder) {
    const drawing = { ...placeholder, draw: (sample: Sample) => placeholder.draw(sample, setting) };
    return withBatteryFallback(drawing, surroundings, `#{${name}}`);
  }
  for (const { job: pattern, prefix, scripts } of KNOWN) {
    const script = pattern.exec(job.command)?.[1] ?? '';
    if (!Object.hasOwn(scripts, script)) continue;
    const known = scripts[script]?.((key) => setting(prefix + key));
    return known ? fromKnowledge(known, job, surroundings) : [];
  }
  return undefined;
}

async function generalTreatments(
  parts: readonly string[],
  found: Dependencies,
  code: string,
  { system, env, draw }: Surroundings,
): Promise<Treatment[]> {
  if (found.obstacle) throw new HandBack(found.obstacle);
  const inputs = inputsOf(found);
  const [meter, ...others] = found.meters;
  if (!meter) {
    if ((found.inputs.has('network') || found.inputs.has('wifi')) && COUNTERS.test(code)) {
      throw new HandBack('it reads network counters');
    }
    const [missing] = found.missing.keys();
    const reason =
      inputs.length > 0
        ? undefined
        : found.readsOptions
          ? 'runs when an option changes'
          : missing && `${basename(missing)} is not installed`;
    return [
      onChange({ inputs, keys: found.usesStartDirectory ? ['#{session_path}'] : [], reason, draw }),
    ];
  }
  const isAlone =
    inputs.length === 0 &&
    parts.length === 1 &&
    others.every((one) => JSON.stringify(one) === JSON.stringify(meter));
  // A script's own path to a kernel file cannot be pointed at another file.
  const isReplaceable =
    !isFile(meter) || ![...found.scripts.values()].some((text) => text.includes(meter.name));
  const imitations = isAlone && isReplaceable ? await imitationsOf(meter, system, env) : [];
  if (imitations.length === 0) {
    throw new HandBack(`it ${isFile(meter) ? 'reads' : 'runs'} ${meter.name}`);
  }
  return imitations.map((imitation) => pipeline(meter, imitation, code, draw));
}

/** Decides what could stand in for a job, by reading its command and scripts. Nothing is run. */
export async function examine(job: Job, surroundings: Surroundings): Promise<Examination> {
  const { system, env, setting } = surroundings;
  let [parts, obstacle] = [[job.command], 'with these settings, only its script can give its text'];
  let treatments: Treatment[] | undefined;
  const refuse = (error: unknown) => {
    if (!(error instanceof HandBack)) throw error;
    obstacle = error.message;
    return [];
  };
  const [, bare, , quoted] = LOCAL_TIME.exec(job.command.trim()) ?? [];
  const time = bare ?? quoted;
  if (time) {
    treatments = [fromFormat(hasTimeCodes(time) ? time : time.replaceAll('%%', '%'), job.command)];
  } else {
    try {
      parts = commandParts(job);
      treatments = knownTreatments(job, surroundings);
    } catch (error) {
      treatments = refuse(error);
    }
  }
  const dependencies = await findDependencies(parts, system.files, env);
  const code = [parts.join(''), ...dependencies.scripts.values()].join('\n');
  // Reading an option here makes the job be examined again when that option changes.
  if (!treatments?.[0] || treatments[0].kind === 'on-change') {
    for (const [name] of dependencies.readsOptions
      ? code.matchAll(/(?<![\w@$[{])@[A-Za-z][\w-]*/g)
      : []) {
      setting(name);
    }
  }
  if (job.isCut) treatments = refuse(new HandBack('the format around it changes its command'));
  if (job.command.includes('continuum_save')) {
    treatments = refuse(new HandBack('it saves your sessions'));
  }
  treatments ??= await generalTreatments(parts, dependencies, code, surroundings).catch(refuse);
  return { parts, treatments, obstacle, dependencies };
}
