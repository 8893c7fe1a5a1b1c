import type { Icons, Sample } from '../../runtime/provider';
import { BADGES } from '../../runtime/segment';
import { Markup } from '../../text/markup';
import { countOutcomes, outcomeOf, sortChecks, type Check, type Outcome } from '../../forge/checks';

const COLORS: Record<Outcome, string> = { failed: 'red', pending: 'yellow', passed: 'green' };
const LOOKS: Record<Outcome, Record<Icons | 'badge', string>> = {
  failed: { plain: '✗', nerd: '\uf00d ', badge: BADGES.critical },
  pending: { plain: '●', nerd: '\uf017 ', badge: BADGES.warn },
  passed: { plain: '✓', nerd: '\uf00c ', badge: BADGES.good },
};
const MARKS_WITHOUT_CHECKS: Record<string, string> = { unpushed: '↑', unknown: '?' };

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
  const counted = Object.entries(LOOKS).flatMap(([outcome, look]) => {
    const count = values[outcome];
    return typeof count === 'number' && count > 0 ? [{ text: `${look[icons]}${count}`, look }] : [];
  });
  const [worst] = counted;
  const mark = typeof values.state === 'string' && MARKS_WITHOUT_CHECKS[values.state];
  if (!worst) return mark ? Markup.text(`CI ${mark}`) : Markup.empty;
  const text = counted.map((piece) => piece.text).join(' ');
  return Markup.text(` ${text}${stale ? '?' : ''} `).styled(worst.look.badge);
}
