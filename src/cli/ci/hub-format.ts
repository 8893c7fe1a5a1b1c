import stringWidth from 'string-width';
import { labelOf, outcomeOf, sortChecks, type Check } from '../../../streams/forge/checks';
import { printable } from '../../../streams/text/printable';
import { SGR } from '../output/color';
import { padTo } from '../output/table';

const DIRECTIVE = /%(?:<\((\d{1,4})\)|C(reset|red|green|yellow|blue)|sC|[StUn%])/g;
const TEXT_STYLE = '\ufe0e';

function styleOf({ state }: Check): { symbol: string; color: number } {
  if (state === 'success') return { symbol: `✔${TEXT_STYLE}`, color: SGR.green };
  if (state === 'neutral') return { symbol: '◦', color: 30 };
  if (state === 'pending') return { symbol: '●', color: SGR.yellow };
  return outcomeOf(state) === 'failed'
    ? { symbol: `✖${TEXT_STYLE}`, color: SGR.red }
    : { symbol: '', color: 0 };
}

function expand(format: string, check: Check, colorize: boolean): string {
  const sgr = (code: number | string) => (colorize ? `\x1b[${code}m` : '');
  const fields: Record<string, string> = { '%S': check.state, '%t': check.name, '%U': check.url };
  let width = 0;
  return format.replace(
    DIRECTIVE,
    (directive, pad?: string, color?: 'reset' | keyof typeof SGR) => {
      if (pad) width = Number(pad);
      if (pad) return '';
      if (color) return sgr(color === 'reset' ? '' : SGR[color]);
      if (directive === '%sC') return sgr(styleOf(check).color);
      if (directive === '%n' || directive === '%%') return directive === '%n' ? '\n' : '%';
      const padded = padTo(printable(fields[directive] ?? ''), width);
      width = 0;
      return padded;
    },
  );
}

/** The checks as `hub ci-status` lists them: with `-f`, or else as with `-v`. */
export function formatChecks(
  checks: readonly Check[],
  format: string | undefined,
  colorize: boolean,
): string {
  const named =
    format === undefined ? checks.map((check) => ({ ...check, name: labelOf(check) })) : checks;
  const width = Math.max(0, ...named.map(({ name }) => stringWidth(printable(name))));
  const verbose = (check: Check) =>
    `%sC${styleOf(check).symbol}%Creset\t${check.url ? `%<(${width})%t\t%U` : '%t'}%n`;
  // hub has no rank for skipped and stale runs, which puts them among the failing ones.
  return sortChecks(named, (state) =>
    state === 'skipped' || state === 'stale' ? 'failed' : outcomeOf(state),
  )
    .map((check) => expand(format ?? verbose(check), check, colorize))
    .join('');
}
