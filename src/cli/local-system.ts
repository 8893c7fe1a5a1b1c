import { createSystem, type System } from '../../streams/system/system';
import { complain } from './output/print';

/** For a command that does its work in its own process, with no daemon. */
export function localSystem(): System {
  const system = createSystem(process.env, complain);
  // Children lead their own process groups, so an interrupt would not reach them.
  process.once('exit', () => system.processes.killAll()).once('SIGINT', () => process.exit(130));
  return system;
}
