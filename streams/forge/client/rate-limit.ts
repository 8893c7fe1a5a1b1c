import { backoffDelay } from '../../operators/backoff';
import type { HttpResponse } from '../../system/http';
import { clamp } from '../../text/numbers';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** Left for the user's other tools, and for the first poll of a new commit. */
const RESERVED_SHARE = 0.25;

export class RateLimited extends Error {
  constructor(
    host: string,
    readonly until: number,
  ) {
    super(
      `${host} is rate-limiting requests; waiting until ${new Date(until).toTimeString().slice(0, 8)}`,
    );
  }
}

/** One host's rate limit, as its response headers report it. */
export class RateLimit {
  private closed = { from: 0, until: 0 };
  private refusalsInARow = 0;
  private budget?: { spare: number; reset: number };

  /** When requests may resume, if they may not be sent now. */
  blockedUntil(now: number): number | undefined {
    return now >= this.closed.from && now < this.closed.until ? this.closed.until : undefined;
  }

  /** The time to leave for each request, so that the limit lasts until it is reset. */
  spacing(now: number): number {
    if (!this.budget) return 0;
    return clamp(this.budget.reset - now, 0, HOUR) / Math.max(1, this.budget.spare);
  }

  /** Records a response's headers. True if the request was refused by the rate limit. */
  observe({ status, headers, body }: HttpResponse, now: number): boolean {
    const header = (name: string) => Number(headers[`x-${name}`] ?? headers[name] ?? NaN);
    const remaining = header('ratelimit-remaining');
    const reset = 1000 * header('ratelimit-reset');
    if (remaining >= 0 && reset > 0) {
      this.budget = { spare: remaining - RESERVED_SHARE * (header('ratelimit-limit') || 0), reset };
    }
    const retryAfter = headers['retry-after'];
    const named =
      retryAfter !== undefined || remaining === 0 || /rate limit/i.test(body.slice(0, 500));
    // GraphQL reports a rate limit with status 200.
    const inBody = status === 200 && /"type": ?"RATE_LIMIT/.test(body.slice(0, 500));
    const limited = status === 429 || (status === 403 && named) || inBody;
    this.refusalsInARow = limited ? this.refusalsInARow + 1 : 0;

    let until = 0;
    if (retryAfter && (limited || status >= 400)) {
      until = now + 1000 * Number(retryAfter) || Date.parse(retryAfter);
    } else if (remaining === 0 && reset > now) until = reset;
    if (limited && !(until >= now)) until = now + backoffDelay(this.refusalsInARow, MINUTE, HOUR);
    if (until > now) this.closed = { from: now, until: Math.min(until, now + 24 * HOUR) };
    return limited;
  }
}
