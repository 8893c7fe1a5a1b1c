import type { Debounce } from '../../operators/within-budget';
import { isUnderAny, parentOf } from './paths';

/** Past this many changed paths, it is a build or a checkout, and one whole count is cheaper. */
const MOST_PATHS = 500;
const RULE_FILE = /(?:^|\/)\.git(?:ignore|attributes|modules)$/;

const DEBOUNCE = {
  edit: { settle: 10, longest: 100, end: 600 },
  git: { settle: 5, longest: 100, end: 100 },
  flood: { settle: 400, longest: 20_000, end: 400 },
} satisfies Record<string, Debounce>;

/** The reasons for a full count, in order of the work that they need. */
const REASONS = ['index', 'rules', 'lost'] as const;
export type Reason = (typeof REASONS)[number];

/** What has happened to a tree since it was last counted. */
export class Pending {
  /** True for those that moved. */
  readonly paths = new Map<string, boolean>();
  reason?: Reason;
  cause = 'start';
  private isFlood = false;

  get debounce(): Debounce {
    if (this.isFlood) return DEBOUNCE.flood;
    return this.reason === 'index' ? DEBOUNCE.git : DEBOUNCE.edit;
  }

  /** False if it makes no difference. */
  addPath(path: string, moved: boolean, ignored: ReadonlySet<string>): boolean {
    if (path === '.git' || path.startsWith('.git/')) return false;
    if (ignored.size > 0 && isUnderAny(parentOf(path), ignored)) return false;
    if (RULE_FILE.test(path)) this.addReason('rules', path);
    else if (!moved && ignored.has(path)) return false;
    if (this.isFlood) return true;
    this.cause = path;
    this.paths.set(path, moved || (this.paths.get(path) ?? false));
    if (this.paths.size > MOST_PATHS) {
      this.isFlood = true;
      this.addReason('rules', 'many files');
    }
    return true;
  }

  addReason(reason: Reason, cause: string): void {
    if (REASONS.indexOf(reason) >= REASONS.indexOf(this.reason ?? 'index')) {
      [this.reason, this.cause] = [reason, cause];
    }
  }
}
