import { isatty } from 'node:tty';
import { Option } from 'commander';
import { dig, isRecord } from '../../../streams/text/json';
import { Catalog } from '../../../streams/runtime/catalog';
import { Markup } from '../../../streams/text/markup';
import { printable, shorten } from '../../../streams/text/printable';
import { loadConfig } from '../../daemon/config/load';
import { addressOf } from '../client/address';
import { probeProviders, type Probe } from '../client/probe';
import { jsonOption, type CommandSpec } from '../command';
import { localSystem } from '../local-system';
import { paint } from '../output/color';
import { EXIT, print, toJson } from '../output/print';
import { table, type Cell } from '../output/table';

function fieldsOf({ provider, answer }: Probe) {
  const names = new Set([
    ...Object.keys(provider.fields),
    ...(isRecord(answer?.data) ? Object.keys(answer.data) : []),
  ]);
  return [...names].map((field) => ({
    key: `${provider.name}.${field}`,
    tmux: `#{@${provider.name}_${field}}`,
    value: dig(answer?.data, field) ?? null,
    description: provider.fields[field] ?? '',
  }));
}

const shown = (value: unknown) =>
  value === null ? '-' : shorten(typeof value === 'string' ? value : toJson(value), 24);

function segmentRow({ provider: { name }, answer }: Probe): Cell[] {
  const segment = answer?.segment ? Markup.parse(answer.segment) : '-';
  return [name, `#{@${name}}`, segment, 'The segment.'];
}

export const providers: CommandSpec<{ json?: boolean; keys?: boolean }> = {
  name: 'providers',
  arguments: '[name]',
  completes: 'keys',
  summary: 'List every field with its tmux name, present value and description.',
  options: [jsonOption, new Option('--keys', 'print the keys alone, and compute nothing')],
  example: 'statusd providers git',
  async run([name], flags) {
    if (flags.keys) {
      const catalog = new Catalog();
      catalog.configure((await loadConfig(localSystem())).sources);
      print(...catalog.keys());
      return EXIT.ok;
    }
    const probes = await probeProviders(addressOf(flags), name);
    const fields = probes.flatMap(fieldsOf);
    const rows = probes.flatMap((probe) => [
      ...(isatty(1) ? [segmentRow(probe)] : []),
      ...fieldsOf(probe).map(({ key, tmux, value, description }) => [
        key,
        tmux,
        shown(value),
        description,
      ]),
    ]);
    const errors = probes.flatMap(({ error }) => (error ? [paint('red', printable(error))] : []));
    print(
      ...(flags.json
        ? [toJson({ fields }, 2)]
        : [...table(rows, ['KEY', 'IN TMUX', 'VALUE', 'DESCRIPTION']), ...errors]),
    );
    return EXIT.ok;
  },
};
