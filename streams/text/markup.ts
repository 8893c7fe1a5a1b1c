import { describeSize, LIMITS } from '../limits';
import { printable } from './printable';
import type { Span } from './spans';

/** An escaped `#`, or a style that holds no format, job or further style. */
const TOKEN = /##|#\[(?:[\w\s,=|/@:.+-]|#(?=[0-9a-fA-F]{6}))*\]/g;
const AROUND_TOKENS = new RegExp(`(${TOKEN.source})`);
/** With its accents, and with what it is joined to in one emoji. */
const CHARACTER = String.raw`\p{RI}{2}|[^](?:[\p{M}\p{Emoji_Modifier}]|\u200d[^#])*`;
const CUT_NOTICE = `…[cut at ${describeSize(LIMITS.valueBytes)}]`;
const RESTORE = '#[default]#[pop-default]';

/**
 * Text that tmux may draw: styles, and characters in which every `#` is doubled. There is no way
 * to make one that holds a format or a job, so outside text cannot reach tmux unescaped.
 */
export class Markup {
  static readonly empty = new Markup('');

  private constructor(readonly source: string) {}

  static text(text: string): Markup {
    return new Markup(printable(text).replaceAll('#', '##'));
  }

  /** Keeps the styles of markup that a user wrote. Everything else in it becomes text. */
  static parse(markup: string): Markup {
    const tokenOrHash = new RegExp(`${TOKEN.source}|#`, 'g');
    return new Markup(printable(markup).replace(tokenOrHash, (hit) => (hit === '#' ? '##' : hit)));
  }

  static style(style: string): Markup {
    return Markup.parse(`#[${style}]`);
  }

  static join(pieces: readonly Markup[], separator = ''): Markup {
    const between = separator && Markup.text(separator).source;
    let source = pieces[0]?.source ?? '';
    for (const piece of pieces.slice(1)) source += between + piece.source;
    return new Markup(source);
  }

  /** This in a style, then the default style. `restoring` makes that the surrounding one. */
  styled(style: string): Markup {
    return new Markup(`${Markup.style(style).source}${this.source}#[default]`);
  }

  /** After this, the style is what it was before it. */
  restoring(): Markup {
    if (!this.source.includes('#[') || this.source.endsWith(RESTORE)) return this;
    return new Markup(`#[push-default]${this.source.replace(/(?<!#)#\[default\]$/, '')}${RESTORE}`);
  }

  /** In this style throughout, wherever its own styles do not say otherwise. */
  within(style: string): Markup {
    if (!this.source) return this;
    const outer = Markup.style(style).source;
    const inner = this.source.replace(TOKEN, (token) => {
      if (token === '#[push-default]' || token === '#[pop-default]') return '';
      return /default\]|none/.test(token) ? token + outer : token;
    });
    return new Markup(`#[push-default]${outer}${inner}${RESTORE}`);
  }

  /** How a stale value is shown. */
  dimmed(): Markup {
    return this.within('dim');
  }

  /** Gives text in this colour a black background. */
  withBackground(color: string): Markup {
    if (!this.source.endsWith(RESTORE)) return this;
    const hidden = new RegExp(`(##)|#\\[fg=${color}\\](?:##|[^#])*(?=#\\[default\\])`, 'g');
    return new Markup(
      this.source.replace(hidden, (hit, escaped) => (escaped ? hit : `#[bg=black]${hit}`)),
    );
  }

  /**
   * The same drawing for a format that expands the value again, as `#{E:@x}` does. That would
   * halve a run of `#` and hand `%H` to strftime; an empty style between the characters stops both.
   * The strftime of macOS and the BSDs drops a `%` before a style, so there it is doubled, unless it
   * is last and this `isWhole` value.
   */
  expandable({ isWhole = false, doublesPercent = process.platform !== 'linux' } = {}): Markup {
    const fragile = new RegExp(`##(?=##)|(${TOKEN.source})`, 'g');
    const spaced = this.source.replace(fragile, (hit, kept) => (kept ? hit : `${hit}#[]`));
    if (!doublesPercent) return new Markup(spaced.replace(/%(?!#\[|$)/g, '%#[]'));
    return new Markup(spaced.replace(isWhole ? /%(?!$)/g : /%/g, '%%'));
  }

  /** At most the limit for one value, never cut inside a character, a style or an escape. */
  limited(): Markup {
    const fits = this.source.length * 3 <= LIMITS.valueBytes;
    if (fits || Buffer.byteLength(this.source) <= LIMITS.valueBytes) return this;
    const ending = CUT_NOTICE + (this.source.endsWith(RESTORE) ? RESTORE : '');
    let room = LIMITS.valueBytes - Buffer.byteLength(ending);
    let kept = '';
    for (const [unit] of this.source.matchAll(new RegExp(`${TOKEN.source}|${CHARACTER}`, 'gu'))) {
      room -= Buffer.byteLength(unit);
      if (room < 0) break;
      kept += unit;
    }
    return new Markup(kept + ending);
  }

  /** One span for each style, with the text that follows it. */
  spans(): Span[] {
    let last: Span = { text: '', role: 'value' };
    const spans = [last];
    for (const [i, piece] of this.source.split(AROUND_TOKENS).entries()) {
      if (i % 2 === 0) last.text += piece;
      else if (piece === '##') last.text += '#';
      else spans.push((last = { text: '', role: 'value', style: piece.slice(2, -1) }));
    }
    return spans.filter(({ text, style }) => text || style !== undefined);
  }

  /** The characters that tmux would draw. */
  plain(): string {
    return this.source.replace(TOKEN, (token) => (token === '##' ? '#' : ''));
  }

  toJSON(): string {
    return this.plain();
  }
}
