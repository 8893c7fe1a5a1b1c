import type { Environment } from '../../streams/system/directories';
import { createSystem, type System } from '../../streams/system/system';
import { printError } from './output/print';

/** For a command that does its work in its own process, with no daemon. */
export function localSystem(env: Environment = process.env): System {
  const system = createSystem(env, printError);
  // Children lead their own process groups, so an interrupt would not reach them.
  process.once('exit', () => system.processes.killAll()).once('SIGINT', () => process.exit(130));
  return system;
}
