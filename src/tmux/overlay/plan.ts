import type { Catalog } from '../../../streams/runtime/catalog';
import { computeDemand, keyReader, type Demand, type DemandSettings } from '../demand/demand';
import { readOptions, type Option } from '../demand/options';
import type { Send } from '../link/connection';
import type { Command } from '../link/quote';
import { SERVER_VARIABLES } from '../link/variables';
import { commandsFor } from './commands';
import { applyEdits, type Edits } from './edits';
import type { Job } from './jobs';
import { asWritten, recordsIn, recordsOption } from './records';

/** What the formats need once they are edited, and how to edit them. */
export interface Plan extends Demand {
  /** The options as the user wrote them. */
  written: readonly Option[];
  /** The jobs in the formats that are drawn, whether or not something has taken their place. */
  jobs: readonly Job[];
  /** Empty if the options are already as they should be. */
  commands: Command[];
}

/** A pure function of the options that the server has now. */
export function planFor(
  present: readonly Option[],
  edits: Edits,
  catalog: Catalog,
  settings: DemandSettings,
): Plan {
  const earlier = recordsIn(present);
  const written = asWritten(present, earlier);
  const keyOf = keyReader(written, catalog);
  const isOurs = (name: string) => keyOf(name) !== undefined;
  const { options, records, drawn, jobs } = applyEdits(written, edits, earlier, isOurs);
  return {
    ...computeDemand(drawn, catalog, settings, edits),
    written,
    jobs,
    commands: commandsFor(present, [...recordsOption(records, earlier, present), ...options]),
  };
}

/** The commands that give the user's options back, and remove statusd's own. */
export async function overlayRemoval(send: Send): Promise<Command[]> {
  const present = await readOptions(send);
  return [
    ...commandsFor(present, asWritten(present)),
    ['set-environment', '-gu', SERVER_VARIABLES.adopted],
  ];
}
