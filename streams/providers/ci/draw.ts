import type { Icons, Sample } from '../../runtime/provider';
import { BADGES } from '../../runtime/segment';
import { Markup } from '../../text/markup';
import { countOutcomes, outcomeOf, sortChecks, type Check, type Outcome } from '../../forge/checks';

const COLORS: Record<Outcome, string> = { failed: 'red', pending: 'yellow', passed: 'green' };
const STYLES: Record<Outcome, Record<Icons | 'badge', string>> = {
  failed: { plain: '✗', nerd: '\uf00d ', badge: BADGES.critical },
  pending: { plain: '●', nerd: '\uf017 ', badge: BADGES.warn },
  passed: { plain: '✓', nerd: '\uf00c ', badge: BADGES.good },
};
const SYMBOLS_WITHOUT_CHECKS: Record<string, string> = { unpushed: '↑', unknown: '?' };

/** Checks by name. Past `max_checks`, the rest are a count in the colour of the worst of them. */
export function drawChecks(checks: readonly Check[], max_checks: number): Markup {
  const sorted = sortChecks(checks);
  const { failed, pending } = countOutcomes(checks);
  const named = sorted.length > max_checks ? Math.min(max_checks, failed + pending) : max_checks;
  const draw = (text: string, { state }: Check) =>
    Markup.text(text).styled(`fg=${COLORS[outcomeOf(state)]}`);

  const pieces = sorted.slice(0, named).map((check) => draw(check.name, check));
  const [firstFolded] = sorted.slice(named);
  const count = sorted.length - named;
  if (firstFolded) pieces.push(draw(named > 0 ? `+${count}` : `${count} passed`, firstFolded));
  return Markup.join(pieces, '|').restoring();
}

export function drawCompact({ values, stale }: Sample, icons: Icons): Markup {
  const counted = Object.entries(STYLES).flatMap(([outcome, style]) => {
    const count = values[outcome];
    return typeof count === 'number' && count > 0
      ? [{ text: `${style[icons]}${count}`, style }]
      : [];
  });
  const [worst] = counted;
  const symbol = typeof values.state === 'string' && SYMBOLS_WITHOUT_CHECKS[values.state];
  if (!worst) return symbol ? Markup.text(`CI ${symbol}`) : Markup.empty;
  const text = counted.map((piece) => piece.text).join(' ');
  return Markup.text(` ${text}${stale ? '?' : ''} `).styled(worst.style.badge);
}
