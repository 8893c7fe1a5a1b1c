import type { Form, Icons, Sample } from '../../runtime/provider';
import { LEVEL_COLORS } from '../../runtime/segment';
import { signs, type SegmentConfig } from '../../runtime/settings';
import { Markup } from '../../text/markup';
import { plainText, spaced, span, type Level, type Span } from '../../text/spans';
import {
  countOutcomes,
  labelOf,
  outcomeOf,
  sortChecks,
  type Check,
  type Outcome,
} from '../../forge/checks';

const STYLES: Record<Outcome, Record<Icons, string> & { level: Level }> = {
  failed: { plain: '✗', nerd: '\uf00d ', level: 'critical' },
  pending: { plain: '●', nerd: '\uf017 ', level: 'warn' },
  passed: { plain: '✓', nerd: '\uf00c ', level: 'good' },
};
const SYMBOLS_WITHOUT_CHECKS: Record<string, string> = { unpushed: '↑', unknown: '?' };

export const signSettings = signs({
  failed: STYLES.failed.plain,
  pending: STYLES.pending.plain,
  passed: STYLES.passed.plain,
  ...SYMBOLS_WITHOUT_CHECKS,
});

export const levelOfCheck = ({ state }: Check) => STYLES[outcomeOf(state)].level;

/** Checks by name. Past `max_checks`, the rest are a count in the colour of the worst of them. */
export function drawChecks(checks: readonly Check[], max_checks: number): Markup {
  const sorted = sortChecks(checks);
  const { failed, pending } = countOutcomes(checks);
  const named = sorted.length > max_checks ? Math.min(max_checks, failed + pending) : max_checks;
  const draw = (text: string, check: Check) =>
    Markup.text(text).styled(`fg=${LEVEL_COLORS[levelOfCheck(check)]}`);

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
): Span[] {
  const counted = Object.entries(STYLES).flatMap(([outcome, style]) => {
    const count = values[outcome];
    const sign = signs[outcome] ?? style[form === 'alone' ? icons : 'plain'];
    return typeof count === 'number' && count > 0 ? span(`${sign}${count}`, style.level) : [];
  });
  const [worst] = counted;
  if (!worst) {
    const state = typeof values.state === 'string' ? values.state : '';
    const sign = SYMBOLS_WITHOUT_CHECKS[state] && (signs[state] ?? SYMBOLS_WITHOUT_CHECKS[state]);
    const hasLabel = form !== 'alone' || label !== undefined || icon !== undefined;
    return sign ? [span(hasLabel ? sign : `CI ${sign}`)] : [];
  }
  const doubt = stale ? '?' : '';
  if (form === 'alone') return [span(` ${plainText(spaced(counted))}${doubt} `, worst.role)];
  return [...spaced(form === 'short' ? [worst] : counted), span(doubt)];
}
