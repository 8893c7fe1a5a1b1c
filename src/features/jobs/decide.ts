import { filter, firstValueFrom } from 'rxjs';
import { messageOf } from '../../../streams/system/errors';
import { ConnectionClosed } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import type { Screen } from '../feature';
import { callIn, followRows, formatsOf } from './calls';
import type { Examination } from './examine';
import type { Tools, Treatment } from './job';
import { settingIn, type JobEvent, type JobState, type Verdict } from './life-cycle';
import { readJobEnvironment } from './run';
import { sourceFor, toolsFor, type JobContext } from './source';
import { drawnText } from './tmux-text';

/** Reads a job's command and scripts. Nothing is run. */
export async function examineJob(
  { job, runtime }: Pick<JobContext, 'job' | 'runtime'>,
  { connection }: Screen,
  setting: (name: string) => string | undefined,
): Promise<Examination> {
  const hasAliasesInStyles = isAtLeast(connection.server.version, 3, 4) === false;
  const [{ examine }, env] = await Promise.all([
    import('./examine'),
    readJobEnvironment(connection),
  ]);
  const draw = (line: string) => drawnText(line, hasAliasesInStyles);
  return examine(job, { system: runtime.system, env, setting, draw });
}

/** Checks a treatment in the pane that was used last. */
export async function check(
  treatment: Treatment,
  parts: readonly string[],
  screen: Screen,
  tools: Tools,
): Promise<void> {
  const rows = await firstValueFrom(
    followRows(screen, formatsOf(parts, treatment)).pipe(filter(({ length }) => length > 0)),
  );
  const [client] = await firstValueFrom(screen.clients$);
  const row = rows.find((one) => one.get('#{pane_id}') === client?.pane) ?? rows[0];
  if (row) await treatment.check(callIn(row, parts, treatment.keys), tools);
}

/** Examines a job, and adopts it with the first treatment that gives its text. */
export async function decide(
  context: JobContext,
  screen: Screen,
  { options, round }: JobState,
): Promise<JobEvent> {
  const settings = new Map<string, string | undefined>();
  const setting = (name: string) => settings.set(name, settingIn(options, name)).get(name);
  setting('status-interval');
  const examination = await examineJob(context, screen, setting);
  const { parts, treatments, obstacle } = examination;

  async function verdictOf(): Promise<Verdict> {
    let reason = context.handedBack.reasonFor(context.job.command);
    if (reason) return { state: 'stays', reason: `handed back: ${reason}` };
    for (const treatment of treatments) {
      try {
        await check(treatment, parts, screen, toolsFor(context, screen, settings));
        const source = sourceFor(context, { treatment, parts, settings, round });
        return { state: 'adopted', treatment, source };
      } catch (error) {
        if (error instanceof ConnectionClosed) throw error;
        reason ??= messageOf(error);
      }
    }
    return { state: 'stays', reason: reason ?? obstacle };
  }

  const verdict = await verdictOf();
  return {
    type: 'decided',
    verdict,
    examination,
    settings,
    at: context.runtime.system.clock.now(),
  };
}
