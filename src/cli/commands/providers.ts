import { isatty } from 'node:tty';
import { Option } from 'commander';
import { dig, isRecord } from '../../../streams/text/json';
import { BUILT_IN } from '../../../streams/providers/registry';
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
import { wrap } from '../output/wrap';

const VALUE_CELLS = 24;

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
  value === null ? '-' : shorten(typeof value === 'string' ? value : toJson(value), VALUE_CELLS);

const OWN_KINDS: Readonly<Record<string, string>> = {
  script: 'Your script.',
  http: 'Your HTTP source.',
  plugin: 'Your plugin.',
  put: 'Stored with statusd put.',
};

/** Descriptions are Markdown, for the reference. */
const withoutBackticks = (text: string) => text.replaceAll('`', '');

const segmentOf = ({ answer }: Probe): Cell =>
  answer?.segment ? Markup.parse(answer.segment) : '-';

function overview(probes: readonly Probe[]): string[] {
  const rows = probes.map((probe) => {
    const { name, source } = probe.provider;
    const description = OWN_KINDS[source] ?? BUILT_IN.find((one) => one.name === name)?.description;
    const [summary = ''] = withoutBackticks(description ?? '').split(/(?<=\.) /);
    const segment = segmentOf(probe);
    const text = typeof segment === 'string' ? segment : segment.plain();
    const short = shorten(text, VALUE_CELLS);
    return [`#{@${name}}`, isatty(1) && short === text ? segment : short.trim(), summary];
  });
  return [
    ...table(rows, ['IN TMUX', 'SHOWS NOW', 'DESCRIPTION']),
    '',
    ...wrap("To list a provider's fields, name it: statusd providers git"),
  ];
}

function details(probe: Probe): string[] {
  const { name } = probe.provider;
  const segment = [name, `#{@${name}}`, segmentOf(probe), 'The ready-made segment.'];
  const fields = fieldsOf(probe).map(({ key, tmux, value, description }) => [
    key,
    tmux,
    shown(value),
    withoutBackticks(description),
  ]);
  return table(isatty(1) ? [segment, ...fields] : fields, [
    'KEY',
    'IN TMUX',
    'VALUE',
    'DESCRIPTION',
  ]);
}

export const providers: CommandSpec<{ json?: boolean; keys?: boolean }> = {
  name: 'providers',
  arguments: '[name]',
  completes: 'keys',
  summary: 'List the providers and what each shows now.',
  details:
    "With a name, lists that provider's fields with their tmux names and current values. --json lists every field.",
  options: [jsonOption, new Option('--keys', 'print only the keys, without computing values')],
  example: 'statusd providers git',
  async run([name], flags) {
    if (flags.keys) {
      const catalog = new Catalog();
      catalog.configure((await loadConfig(localSystem())).sources);
      print(...catalog.keys());
      return EXIT.ok;
    }
    const probes = await probeProviders(addressOf(flags), name);
    if (flags.json) {
      print(toJson({ fields: probes.flatMap(fieldsOf) }, 2));
      return EXIT.ok;
    }
    const errors = probes.flatMap(({ error }) => (error ? [paint('red', printable(error))] : []));
    print(...(name === undefined ? overview(probes) : probes.flatMap(details)), ...errors);
    return EXIT.ok;
  },
};
