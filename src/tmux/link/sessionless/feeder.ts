import { rmSync } from 'node:fs';
import { attempt } from '../../../../streams/system/errors';
import { feed } from './fifo';
import { turnText, type Loop } from './loops';

/** Writes to a loop's FIFO, once for each turn. See loops.ts. */
export class Feeder {
  private depth = 0;
  private fed = true;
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

  write(lines: readonly string[]): void {
    this.stopFeeding = feed(this.loop.fifo, turnText(this.loop, this.depth, lines), (error) => {
      if (error) this.onError(error);
      else this.fed = true;
    });
  }

  close(): void {
    this.stopFeeding?.();
    attempt(() => rmSync(this.loop.fifo));
  }
}
