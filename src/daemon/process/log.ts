import pino, { type Level, type Logger } from 'pino';
import { Observable } from 'rxjs';
import type { Environment } from '../../../streams/system/directories';
import type { Write } from '../../tmux/publish/publisher';
import { LogFile, logPath } from './log-file';

export interface Log {
  logger: Logger;
  file: LogFile;
  /** Each record from this level up, as a line of JSON. Lower levels cost nothing until followed. */
  follow(level: Level): Observable<string>;
}

const rank = (level: string) => pino.levels.values[level] ?? Infinity;

export function createLog(env: Environment, socket: string): Log {
  const file = new LogFile(logPath(env, socket));
  const asked = env.STATUSD_LOG?.toLowerCase() || 'info';
  const known = asked === 'silent' || asked in pino.levels.values;
  const sinks = new Set([
    { level: known ? asked : 'info', write: (line: string) => file.write(line) },
  ]);
  const write = (line: string) => {
    const level = Number.parseInt(line.slice('{"level":'.length));
    for (const sink of sinks) if (level >= rank(sink.level)) sink.write(line);
  };
  const logger = pino({ base: { pid: process.pid } }, { write });
  const adjust = () => {
    logger.level = [...sinks]
      .map(({ level }) => level)
      .reduce((a, b) => (rank(a) <= rank(b) ? a : b));
  };
  adjust();
  if (!known) {
    logger.warn(
      `STATUSD_LOG=${asked} is not a log level; expected ${Object.keys(pino.levels.values).join(', ')} or silent`,
    );
  }

  const follow = (level: Level) =>
    new Observable<string>((subscriber) => {
      const sink = { level, write: (line: string) => subscriber.next(line) };
      sinks.add(sink);
      adjust();
      return () => {
        sinks.delete(sink);
        adjust();
      };
    });
  return { logger, file, follow };
}

/** Records a write to tmux, which is what `statusd tail` shows, or tmux's refusal of it. */
export const logWrite =
  ({ logger }: Log) =>
  (write: Write | Error): void => {
    if (write instanceof Error) {
      logger.warn(write.message);
      return;
    }
    const { kind, name, pane, text, cause } = write;
    const [option, where] = kind === 'table' ? [name + pane, null] : [name, pane || null];
    // Most of a table is formats and numbers, which would bury the text.
    const isText = kind !== 'table' || (text.startsWith('#[') && !text.includes('#{'));
    logger[isText ? 'debug' : 'trace']({ option, pane: where, value: text, cause }, 'published');
  };
