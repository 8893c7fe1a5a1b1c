import { writeSync } from 'node:fs';
import xterm from '@xterm/headless';
import pty from 'node-pty';

/** A program on a pseudo-terminal, with the screen that a person would see. */
export class Screen {
  bytes = 0;
  raw = '';
  exitCode;

  constructor(file, args, { env, cwd, cols = 120, rows = 20 }) {
    this.terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
    this.child = pty.spawn(file, args, { name: 'xterm-256color', cols, rows, env, cwd });
    this.child.onData((data) => {
      this.bytes += Buffer.byteLength(data);
      this.raw = (this.raw + data).slice(-200_000);
      this.terminal.write(data);
    });
    // tmux asks the terminal what it is, and waits for the answer.
    this.terminal.onData((reply) => this.type(reply));
    this.exited = new Promise((done) =>
      this.child.onExit(({ exitCode }) => done((this.exitCode = exitCode))),
    );
  }

  type(text) {
    // node-pty's own write is queued, and may reach the descriptor after it has been closed.
    if (this.child._socket.destroyed) return;
    try {
      writeSync(this.child.fd, text);
    } catch (error) {
      if (error.code !== 'EIO') throw error;
    }
  }

  #line(row) {
    const { active } = this.terminal.buffer;
    return active.getLine(active.baseY + row);
  }

  text() {
    return Array.from({ length: this.terminal.rows }, (_, row) =>
      this.#line(row).translateToString(true),
    ).join('\n');
  }

  status() {
    return this.#line(this.terminal.rows - 1)
      .translateToString(true, 0, this.terminal.cols)
      .trim();
  }

  cells(row = this.terminal.rows - 1) {
    const line = this.#line(row);
    return Array.from({ length: this.terminal.cols }, (_, column) => {
      const cell = line.getCell(column);
      const style = {
        fg: cell.getFgColor(),
        bg: cell.getBgColor(),
        bold: !!cell.isBold(),
        dim: !!cell.isDim(),
      };
      return { text: cell.getChars() || ' ', ...style };
    });
  }

  /** The colours of the status line where `word` begins. */
  styleOf(word) {
    const cells = this.cells();
    return cells[
      cells
        .map(({ text }) => text)
        .join('')
        .indexOf(word)
    ];
  }
}
