import { bounded, PATTERN_MS } from '../text/bounded';
import { rename } from '../text/rename';
import {
  LEVELS,
  plainText,
  shortenSpans,
  withText,
  worstLevel,
  type Level,
  type Span,
} from '../text/spans';
import type { Segment } from './provider';
import { levelOf } from './segment';
import type { PartConfig } from './settings';

/** The keys that depend on a part's text. */
const RULE_KEYS = [
  'max_length',
  'rename',
  'warn',
  'critical',
  'warn_match',
  'critical_match',
  'show',
] as const;
export type TextRules = Pick<PartConfig, (typeof RULE_KEYS)[number]>;

const FIRST_NUMBER = /(?<![\w.])-?\d+(?:\.\d+)?/;

export const hasRules = (rules: TextRules) => RULE_KEYS.some((key) => rules[key] !== undefined);

/** A provider's config, without the keys that its segment applies itself. */
export function rulesFor({ gauge, ownKey }: Segment<unknown>, config: TextRules): TextRules {
  return {
    ...config,
    ...(gauge && { warn: undefined, critical: undefined }),
    ...(ownKey && { [ownKey]: undefined }),
  };
}

/** A pattern that takes too long is not tried again. */
function matcher(pattern: string | undefined): (text: string) => boolean {
  if (pattern === undefined) return () => false;
  const expression = new RegExp(pattern);
  let last: { text: string; isMatch: boolean | undefined } | undefined;
  return (text) => {
    if (!last || (last.text !== text && last.isMatch !== undefined)) {
      last = { text, isMatch: bounded(() => expression.test(text)) };
    }
    if (last.isMatch !== undefined) return last.isMatch;
    throw new Error(`the pattern "${pattern}" took over ${PATTERN_MS} ms; simplify it`);
  };
}

export interface Ruled {
  /** Empty if the rules hide it. */
  spans: readonly Span[];
  level?: Level;
}

/** What is known of a text beyond its spans. */
interface Known {
  level?: Level;
  /** By default, the first number in the text. */
  number?: number;
  lowIsBad?: boolean;
}

/** Thresholds and patterns see the text as it came, before it is renamed and cut. */
export function ruleApplier(rules: TextRules) {
  const { warn, critical, max_length, show } = rules;
  const [isWarning, isCritical] = [matcher(rules.warn_match), matcher(rules.critical_match)];
  const isReversed = warn !== undefined && critical !== undefined && critical < warn;

  function alarmOf(text: string, known: Known): Level | undefined {
    const number = known.number ?? Number(FIRST_NUMBER.exec(text)?.[0]);
    const reached = levelOf(number, rules, known.lowIsBad ?? isReversed);
    if (reached === 'critical' || isCritical(text)) return 'critical';
    return reached === 'warn' || isWarning(text) ? 'warn' : undefined;
  }

  function renamed(spans: readonly Span[], text: string): readonly Span[] {
    if (!rules.rename) return spans;
    const {
      names: [name = text],
      error,
    } = rename([text], rules.rename);
    if (error) throw new Error(error);
    return withText(spans, name);
  }

  const isPlain = !hasRules(rules);
  return (spans: readonly Span[], known: Known = {}): Ruled => {
    const own = worstLevel(spans) ?? known.level;
    if (isPlain || spans.length === 0) return { spans, level: own };
    const text = plainText(spans);
    const alarm = alarmOf(text, known);
    const level = LEVELS.find((one) => one === own || one === alarm);
    if (show === 'warn' && level !== 'warn' && level !== 'critical') return { spans: [] };
    const shown = shortenSpans(renamed(spans, text), max_length ?? Infinity);
    return {
      spans: level && level !== own ? shown.map((one) => ({ ...one, role: level })) : shown,
      level,
    };
  };
}
