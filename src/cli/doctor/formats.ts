import stringWidth from 'string-width';
import { optionNameOf, type Catalog } from '../../../streams/runtime/catalog';
import { Markup } from '../../../streams/text/markup';
import { nearest } from '../../../streams/text/nearest';
import type { Settings } from '../../daemon/config/schema';
import { PLACEHOLDER_NAMES } from '../../features/placeholders/names';
import { ADOPTED_JOB } from '../../features/jobs/edits';
import { readDefaults } from '../../features/line/defaults';
import { lineEdits } from '../../features/line/edits';
import { chosenLine, listedParts } from '../../features/line/presets';
import { isLineValue } from '../../features/line/published';
import type { Demand } from '../../tmux/demand/demand';
import { type Option } from '../../tmux/demand/options';
import { isAtLeast, runTmux, type Server } from '../../tmux/link/server';
import { combineEdits } from '../../tmux/overlay/edits';
import { planFor } from '../../tmux/overlay/plan';
import { asWritten, RECORDS_OPTION } from '../../tmux/overlay/records';
import { sideAsDrawn } from '../../tmux/overlay/sides';
import { pluginsOf, type Conf } from '../tmux-conf/read';
import { fail, ok, warn, type Finding } from './finding';
import { checkLegibility } from './legibility';
import { checkPlugins } from './plugins';
import { checkTheme } from './theme';
import { checkEarlyExpansion } from './too-early';
import { isInternal } from '../../tmux/link/variables';

/** What tmux puts for a job that has printed nothing yet. */
const PENDING_JOB = /<'.*?' not ready>/g;

/** Themes leave many options unset on purpose, so only a name close to one of ours is reported. */
function misspellings({ unresolved }: Demand, catalog: Catalog): Finding[] {
  const known = catalog.keys().map(optionNameOf);
  return unresolved.flatMap((name) => {
    if (/^@(cpu|gpu|g?ram)_.*(low|medium|high|format|unit)|^@batt_/.test(name)) return [];
    const sameProvider = known.filter(
      (one) => one.includes('_') && one.split('_')[0] === name.split('_')[0],
    );
    const guess = nearest(name, known, name.length > 5 ? 2 : 1) ?? nearest(name, sameProvider, 16);
    return guess
      ? [
          fail(
            'formats',
            `${name} is not a statusd name, so it shows nothing; did you mean ${guess}?`,
          ),
        ]
      : [];
  });
}

function unknownParts({ unresolved }: Demand, settings: Settings, catalog: Catalog): Finding[] {
  const missing = (word: string) =>
    catalog.get(word.split(/[._]/)[0] ?? '')?.provider.requires?.message;
  return listedParts(settings)
    .filter((word) => !Object.hasOwn(settings.part, word))
    .filter((word) => unresolved.includes(optionNameOf(word)))
    .map((word) =>
      warn(
        'formats',
        missing(word) ??
          `the part ${word} is no provider, script or stored value, so it shows nothing; \`statusd providers\` lists them`,
      ),
    );
}

/** A name such as `@python` may well be the user's own, but `@cpu` is likely a mistake. */
function overriddenNames({ usersNames, reached }: Demand, catalog: Catalog): Finding[] {
  return usersNames
    .filter((name) => reached.some((one) => one.name === name))
    .filter((name) => catalog.ownerOf(name.slice(1))?.origin === 'builtin')
    .map((name) =>
      warn(
        'formats',
        `${name} has a value of your own, so statusd does not publish it; remove it from your config, and run \`tmux set -gu ${name}\``,
      ),
    );
}

/** In tmux 3.4 to 3.6a, `#{L:}` also visits a client that is still connecting, and has no name yet. */
function unguardedClientLoops({ reached }: Demand, { version }: Server): Finding[] {
  if (!isAtLeast(version, 3, 4) || isAtLeast(version, 3, 7)) return [];
  const names = reached
    .filter(({ value }) => /#\{L:(?!#\{\?client_session,).*\bclient_/.test(value))
    .map(({ name }) => name);
  return [...new Set(names)].map((name) =>
    warn(
      'formats',
      `#{L:…} in ${name} can crash tmux ${version} whenever a client connects, statusd's or any other; write #{L:#{?client_session,…,}}`,
    ),
  );
}

async function cutOff(server: Server, side: 'left' | 'right'): Promise<Finding[]> {
  const option = `status-${side}-length`;
  const { stdout } = await runTmux(server, [
    ['display-message', '-p', `#{${option}} #{T:${sideAsDrawn(`status-${side}`)}}`],
  ]);
  const [, allowed = '0', text = ''] = /^(\d+) (.*)/.exec(stdout) ?? [];
  const width = stringWidth(Markup.parse(text.replace(PENDING_JOB, '')).plain());
  if (Number(allowed) === 0 || width <= Number(allowed)) return [];
  return [
    fail(
      'length',
      `status-${side} is ${width} cells wide, and ${option} cuts it at ${allowed}; add \`set -g ${option} ${width + 30}\``,
    ),
  ];
}

export async function checkFormats(
  server: Server,
  present: readonly Option[],
  catalog: Catalog,
  settings: Settings,
  conf: Conf,
): Promise<Finding[]> {
  const options = asWritten(present);
  const defined = present.filter(({ name }) => isInternal(name));
  const chosen = settings.line ? chosenLine(settings) : undefined;
  const defaults = chosen ? await readDefaults(server) : new Map<string, string>();
  const themed = { server, written: options, defined, defaults };
  const line = await lineEdits(
    { ...themed, settings },
    { catalog, defaultsOf: () => Promise.resolve(defaults) },
  );
  const isThemed = chosen !== undefined;
  const demand = planFor(
    present,
    combineEdits([line, { names: PLACEHOLDER_NAMES }]),
    catalog,
    settings,
  );
  const adopted = new Set(
    present.flatMap(({ name, value }) =>
      name === RECORDS_OPTION ? [] : (value.match(ADOPTED_JOB) ?? []),
    ),
  ).size;
  const targets = demand.isFallback ? [] : demand.targets;
  const names = targets.map(({ name }) => name).filter((name) => !isLineValue(name));
  if (isThemed) names.unshift('a themed line');
  if (adopted > 0) names.push(`${adopted} adopted jobs`);
  const sides: Finding[] = [];
  // In turn: these expand the line, which could meet another of our clients as it connects.
  for (const side of isThemed ? [] : (['left', 'right'] as const)) {
    sides.push(...(await cutOff(server, side)));
    sides.push(...(await checkLegibility(server, options, catalog, side)));
  }
  const findings = [
    ...misspellings(demand, catalog),
    ...overriddenNames(demand, catalog),
    ...(chosen
      ? [
          ...unknownParts(demand, settings, catalog),
          ...(await checkTheme(themed, listedParts(settings))),
        ]
      : []),
    ...sides,
    ...unguardedClientLoops(demand, server),
    ...checkEarlyExpansion(conf, options, catalog),
    ...(await checkPlugins(server, demand, pluginsOf(conf), settings.adopt !== false)),
  ];
  if (names.length === 0) {
    return [
      warn(
        'formats',
        'no format has a statusd name; add #{@cpu} to status-right, or choose a theme with `statusd themes`',
      ),
      ...findings,
    ];
  }
  return [ok('formats', names.join(' ')), ...findings];
}
