import { firstValueFrom } from 'rxjs';
import { messageOf } from '../../../streams/system/errors';
import { ConnectionClosed } from '../../tmux/link/connection';
import { isAtLeast } from '../../tmux/link/server';
import type { Screen } from '../feature';
import { currentCall, followOneDirectory } from './calls';
import { followDrawn } from './drawn';
import type { Examination } from './examine';
import { HandBack, type Tools, type Treatment } from './job';
import { settingIn, type JobEvent, type JobState, type Verdict } from './life-cycle';
import { readJobEnvironment } from './run';
import { slowed } from './slowed/slowed';
import { sourceFor } from './source';
import { drawnText } from './tmux-text';
import { toolsFor, type JobContext } from './tools';

/** Reads a job's command and scripts. Nothing is run. */
export async function examineJob(
  { job, runtime }: Pick<JobContext, 'job' | 'runtime'>,
  screen: Screen,
  setting: (name: string) => string | undefined,
): Promise<Examination> {
  const { connection } = screen;
  const hasAliasesInStyles = isAtLeast(connection.server.version, 3, 4) === false;
  const [{ examine }, env] = await Promise.all([
    import('./examine'),
    readJobEnvironment(connection),
  ]);
  return examine(job, {
    system: runtime.system,
    env,
    setting,
    draw: (line) => drawnText(line, hasAliasesInStyles),
    callFor: (pieces) => currentCall(screen, { pieces }),
  });
}

/** Checks a treatment in the pane that was used last. */
export async function check(
  { keys, ...treatment }: Treatment,
  { pieces = [] }: Examination,
  tools: Tools,
) {
  await treatment.check?.(await currentCall(tools.screen, { pieces, keys }), tools);
}

/** Examines a job, and adopts it with the first treatment that gives its text. */
export async function decide(
  context: JobContext,
  screen: Screen,
  state: JobState,
): Promise<JobEvent> {
  const { options, round, drawnIf, adopt, failure } = state;
  const settings = new Map<string, string | undefined>();
  const setting = (name: string) => settings.set(name, settingIn(options, name)).get(name);
  setting('status-interval');
  const [examination, isDrawn, hasOneDirectory] = await Promise.all([
    examineJob(context, screen, setting),
    firstValueFrom(followDrawn(screen.connection, drawnIf)),
    firstValueFrom(followOneDirectory(screen)),
  ]);
  const { pieces, treatments, obstacle, call } = examination;
  const adopted = (treatment: Treatment): Verdict => ({
    state: 'adopted',
    treatment,
    hasOneDirectory,
    source: sourceFor(context, {
      treatment,
      pieces: pieces ?? [],
      settings,
      round,
      drawnIf,
      hasOneDirectory,
    }),
  });

  async function verdictOf(): Promise<Verdict> {
    // A built-in must be compared with the job, which may not run now.
    if (!isDrawn && treatments[0]?.kind === 'built-in') {
      return { state: 'stays', reason: 'tmux does not draw it now', until: 'drawn' };
    }
    const isSlowed = state.verdict.state === 'adopted' && state.verdict.treatment.kind === 'slowed';
    const reasons: string[] = [];
    async function tryOut(treatment: Treatment): Promise<boolean> {
      try {
        if (drawnIf === null && treatment.kind !== 'built-in') {
          throw new HandBack('statusd cannot tell when tmux draws it');
        }
        const isChecked = !isDrawn || (isSlowed && treatment.kind === 'slowed');
        if (!isChecked) await check(treatment, examination, toolsFor(context, screen, settings));
        return true;
      } catch (error) {
        if (error instanceof ConnectionClosed) throw error;
        reasons.push(messageOf(error));
        return false;
      }
    }

    const earlier = context.handedBack.reasonFor(context.job.command) ?? failure;
    for (const treatment of earlier ? [] : treatments) {
      if (await tryOut(treatment)) return adopted(treatment);
    }
    const reason = earlier ? `handed back: ${earlier}` : (reasons[0] ?? obstacle);
    const last = adopt === 'all' && pieces ? slowed(reason) : undefined;
    if (last && (await tryOut(last))) return adopted(last);
    return {
      state: 'stays',
      reason: (last && reasons.at(-1)) ?? reason,
      until: earlier ? undefined : call,
    };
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
