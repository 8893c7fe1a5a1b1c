import { dirname } from 'node:path';
import type { Word, WordPart } from 'unbash';

/** Stands for text that is known only when the job runs. */
export const UNKNOWN = '\0';
/** Stands for `#{pane_current_path}`. */
export const PANE_PATH = '/\x01';

const OWN_FOLDER = /^\$\( ?(cd (-- )?"?\$\( ?)?dirname (-- )?"?\$(0|\{0\}|\{?BASH_SOURCE)[^/]*$/;

/** The variables of one shell, as far as they can be known without running it. */
export class Variables {
  private readonly assigned = new Map<string, string>();
  /** `$0`, `$1` and so on. */
  positional: readonly string[] = [];

  constructor(private readonly env: Readonly<Record<string, string | undefined>>) {}

  get(name: string): string {
    if (/^\d+$/.test(name)) return this.positional[Number(name)] ?? UNKNOWN;
    return this.assigned.get(name) ?? this.env[name] ?? UNKNOWN;
  }

  /** Which of two assignments holds may depend on a condition, so then the value is unknown. */
  set(name: string, value: string): void {
    this.assigned.set(name, (this.assigned.get(name) ?? value) === value ? value : UNKNOWN);
  }

  textOf({ parts, value, text }: Word): string {
    const whole = parts ? parts.map((part) => this.partText(part)).join('') : value;
    return /^~(\/|$)/.test(text) ? this.get('HOME') + whole.slice(1) : whole;
  }

  private partText(part: WordPart): string {
    if (part.type === 'DoubleQuoted') return part.parts.map((one) => this.partText(one)).join('');
    if (part.type === 'SimpleExpansion') return this.get(part.text.slice(1));
    if (part.type === 'ParameterExpansion' && part.text === `\${${part.parameter}}`) {
      return this.get(part.parameter);
    }
    if (
      part.type === 'CommandExpansion' &&
      OWN_FOLDER.test(part.text.replace(/\s+/g, ' ').replace('/dev/null', ''))
    ) {
      return dirname(this.get('0'));
    }
    return part.type !== 'Glob' && 'value' in part ? part.value : UNKNOWN;
  }
}
