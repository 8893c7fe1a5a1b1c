import type { Sample } from '../../../../streams/runtime/provider';
import { Markup } from '../../../../streams/text/markup';
import { numberOf } from '../../../../streams/runtime/segment';
import type { KnownScript, KnownScripts } from '../known-scripts';
import { gitInPane, loadAverages, onLinux, textOf } from './values';

const MIB = 2 ** 20;
const GIB = 2 ** 30;
const PERCENT_CELLS = 5;
/** Nerd Font's batteries, by tenths. */
const DRAINING = [0x8e, 0x7a, 0x7b, 0x7c, 0x7d, 0x7e, 0x7f, 0x80, 0x81, 0x82, 0x79];
const CHARGING = [0x89f, 0x89c, 0x86, 0x87, 0x88, 0x89d, 0x89, 0x89e, 0x8a, 0x8b, 0x85];

const labelled = (label: string, text: string) =>
  text ? Markup.join([Markup.parse(label), Markup.text(text)]) : Markup.empty;

const cpu: KnownScript = (setting) => {
  const label = `${setting('cpu-usage-label') ?? 'CPU'} `;
  if (setting('cpu-display-load') === 'true') {
    const draw = (sample: Sample) => labelled(label, loadAverages(sample).join(' '));
    return { provider: 'load', fields: ['load1'], draw };
  }
  function draw(sample: Sample) {
    const text = `${Number(numberOf(sample, 'usage')?.toFixed(1) ?? 0)}%`;
    const left = Math.ceil((PERCENT_CELLS - text.length) / 2);
    return labelled(label, text.padStart(text.length + left).padEnd(PERCENT_CELLS));
  }
  return { provider: 'cpu', fields: ['usage'], draw };
};

/** As `free -h` rounds: three characters for the number. */
function size(bytes: number): string {
  if (bytes < 1000 * MIB) return `${Math.floor(bytes / MIB)}MB`;
  const [number, unit] = bytes < 1000 * GIB ? [bytes / GIB, 'GB'] : [bytes / GIB / 1024, 'TB'];
  return `${number < 9.95 ? number.toFixed(1) : Math.floor(number)}${unit}`;
}

const macSizes = (used: number, total: number) =>
  `${used < GIB ? `${Math.floor(used / MIB)}MB` : `${Math.floor(used / GIB)}GB`}/${total / GIB} GB`;

const ram: KnownScript = (setting) => {
  const label = `${setting('ram-usage-label') ?? 'RAM'} `;
  function draw(sample: Sample) {
    const [used, total] = [numberOf(sample, 'used_bytes'), numberOf(sample, 'total_bytes')];
    if (used === undefined || total === undefined) return Markup.empty;
    const isMac = process.platform === 'darwin';
    return labelled(label, isMac ? macSizes(used, total) : `${size(used)}/${size(total)}`);
  }
  return { provider: 'memory', fields: ['used'], draw };
};

function batteryIcon(state: string, percent: number): string {
  const tenth = state === 'full' ? 10 : Math.floor(percent / 10);
  const offset = (state === 'charging' ? CHARGING : DRAINING)[tenth] ?? 0;
  if (state === 'idle') return '\ue00a';
  return state === 'unknown' ? '\uf31a' : String.fromCodePoint(0xf0000 + offset);
}

const battery: KnownScript = (setting) => {
  const [label = '', mains = ''] = [
    setting('battery-label') ?? '♥',
    setting('no-battery-label') ?? 'AC',
  ].map((text) => (text === 'false' ? '' : text));
  const hasIcon = setting('show-battery-status') === 'true';
  function draw(sample: Sample) {
    const { percent } = sample.values;
    if (typeof percent !== 'number') return Markup.parse(mains);
    const icon = hasIcon ? `${batteryIcon(textOf(sample, 'state'), percent)} ` : '';
    return labelled(label, `${icon}${percent}%`);
  }
  // A label of several lines is one for each battery, and statusd adds them up.
  return label.includes('\n') ? undefined : { provider: 'battery', fields: ['percent'], draw };
};

/** TPM names its folder after the repository, which is `tmux`. */
export const DRACULA: KnownScripts = {
  job: /(?:dracula[^/ ]{0,40}(?:\/tmux)?|plugins\/tmux)\/scripts\/(\w+)\.sh$/,
  prefix: '@dracula-',
  scripts: { cpu_info: onLinux(cpu), ram_info: ram, battery, git: gitInPane },
};
