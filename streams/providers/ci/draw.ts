import type { Form, Icons, Sample } from '../../runtime/provider';
import { BADGES } from '../../runtime/segment';
import { signs, type SegmentConfig } from '../../runtime/settings';
import { Markup } from '../../text/markup';
import {
  countOutcomes,
  labelOf,
  outcomeOf,
  sortChecks,
  type Check,
  type Outcome,
} from '../../forge/checks';

const COLORS: Record<Outcome, string> = { failed: 'red', pending: 'yellow', passed: 'green' };
const STYLES: Record<Outcome, Record<Icons | 'badge', string>> = {
  failed: { plain: '✗', nerd: '\uf00d ', badge: BADGES.critical },
  pending: { plain: '●', nerd: '\uf017 ', badge: BADGES.warn },
  passed: { plain: '✓', nerd: '\uf00c ', badge: BADGES.good },
};
const SYMBOLS_WITHOUT_CHECKS: Record<string, string> = { unpushed: '↑', unknown: '?' };

export const signSettings = signs({
  failed: STYLES.failed.plain,
  pending: STYLES.pending.plain,
  passed: STYLES.passed.plain,
  ...SYMBOLS_WITHOUT_CHECKS,
});

/** Checks by name. Past `max_checks`, the rest are a count in the colour of the worst of them. */
export function drawChecks(checks: readonly Check[], max_checks: number): Markup {
  const sorted = sortChecks(checks);
  const { failed, pending } = countOutcomes(checks);
  const named = sorted.length > max_checks ? Math.min(max_checks, failed + pending) : max_checks;
  const draw = (text: string, { state }: Check) =>
    Markup.text(text).styled(`fg=${COLORS[outcomeOf(state)]}`);

  const pieces = sorted.slice(0, named).map((check) => draw(labelOf(check), check));
  const [firstFolded] = sorted.slice(named);
  const count = sorted.length - named;
  if (firstFolded) pieces.push(draw(named > 0 ? `+${count}` : `${count} passed`, firstFolded));
  return Markup.join(pieces, '|').restoring();
}

export function drawCompact(
  { values, stale }: Sample,
  { signs = {}, label, icon }: SegmentConfig,
  icons: Icons,
  form: Form,
): Markup {
  const counted = Object.entries(STYLES).flatMap(([outcome, style]) => {
    const count = values[outcome];
    return typeof count === 'number' && count > 0
      ? [
          {
            text: `${signs[outcome] ?? style[form === 'alone' ? icons : 'plain']}${count}`,
            badge: style.badge,
          },
        ]
      : [];
  });
  const [worst] = counted;
  if (!worst) {
    const state = typeof values.state === 'string' ? values.state : '';
    const sign = SYMBOLS_WITHOUT_CHECKS[state] && (signs[state] ?? SYMBOLS_WITHOUT_CHECKS[state]);
    const hasLabel = form !== 'alone' || label !== undefined || icon !== undefined;
    return sign ? Markup.text(hasLabel ? sign : `CI ${sign}`) : Markup.empty;
  }
  const doubt = stale ? '?' : '';
  if (form === 'alone') {
    return Markup.text(` ${counted.map(({ text }) => text).join(' ')}${doubt} `).styled(
      worst.badge,
    );
  }
  const shown = form === 'short' ? [worst] : counted;
  const counts = shown.map(({ text, badge }) => Markup.text(text).styled(badge));
  return Markup.join([Markup.join(counts, ' '), Markup.text(doubt)]);
}
