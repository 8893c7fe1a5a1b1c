import { rmSync } from 'node:fs';
import { attempt } from '../../../../streams/system/errors';
import { feed } from './fifo';
import { hasMoreTurns, turnText, type Loop } from './loops';

/**
 * tmux keeps a file's commands until the last of its turns has run, and never frees them if the client
 * ends before that. So a batch of this many bytes waits for a turn whose file has no more turns.
 */
const LARGE_BYTES = 2000;

/** Writes to a loop's FIFO, once for each turn. See loops.ts. */
export class Feeder {
  private depth = 0;
  private fed = true;
  private waiting?: readonly string[];
  private stopFeeding?: () => void;

  constructor(
    readonly loop: Loop,
    private readonly onError: (error?: unknown) => void,
  ) {}

  /** Whether this line of the client's output begins a turn. If the previous turn got no write, the loop is broken. */
  isTurn(line: string): boolean {
    if (!line.startsWith(`${this.loop.ready} `)) return false;
    if (!this.fed) this.onError();
    this.fed = false;
    this.depth = Number(line.slice(this.loop.ready.length));
    return true;
  }

  /** Call this as a turn begins. True if a batch was waiting for one, so the turn is not free. */
  resume(): boolean {
    const { waiting } = this;
    if (waiting) this.write(waiting);
    return waiting !== undefined;
  }

  write(lines: readonly string[]): void {
    const isLarge = lines.reduce((bytes, { length }) => bytes + length, 0) >= LARGE_BYTES;
    this.waiting = isLarge && hasMoreTurns(this.depth) ? lines : undefined;
    const text = turnText(this.loop, this.depth, this.waiting ? [] : lines);
    this.stopFeeding = feed(this.loop.fifo, text, (error) => {
      if (error) this.onError(error);
      else this.fed = true;
    });
  }

  close(): void {
    this.stopFeeding?.();
    attempt(() => rmSync(this.loop.fifo));
  }
}
