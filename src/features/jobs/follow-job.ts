import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  merge,
  NEVER,
  of,
  repeat,
  skip,
  startWith,
  Subject,
  switchMap,
  take,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import { shared } from '../../../streams/operators/shared';
import { LOADING } from '../../../streams/runtime/poll';
import type { Sample } from '../../../streams/runtime/provider';
import type { Runtime } from '../../../streams/runtime/runtime';
import { sharedStreams } from '../../../streams/runtime/shared-stream';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { messageOf } from '../../../streams/system/errors';
import type { Target } from '../../tmux/demand/targets';
import { globalValue, type Option } from '../../tmux/demand/options';
import { ConnectionClosed } from '../../tmux/link/connection';
import { expandAll, expansionsIn } from '../../tmux/link/requery';
import { isAtLeast } from '../../tmux/link/server';
import type { Screen } from '../feature';
import { callForPane, callIn, followRows } from './calls';
import type { Examination } from './examine';
import type { handedBackJobs } from './handed-back';
import { WrongGuess, type Job, type Tools, type Treatment } from './job';
import { fileStamps } from './on-change/inputs';
import { jobRunner, readJobEnvironment } from './run';
import { drawnText } from './tmux-text';

const DEFAULT_INTERVAL_SECS = 15;
/** A pane that changes directory may come back to the same text at once. */
const LINGER_MS = 1000;
const COUNTED_MS = 600_000;

export type Verdict =
  | { state: 'checking' }
  | { state: 'adopted'; treatment: Treatment; parts: string[]; isPerPane: boolean }
  | { state: 'stays'; reason: string };

/** What exists only while values are being published. */
export interface Live {
  screen: Screen;
  runtime: Runtime;
}

const formatsOf = (parts: readonly string[], { keys = [] }: Treatment) => [
  ...parts.filter((_, i) => i % 2 === 1),
  ...keys,
];
const isPerPane = (format: string) => !/^#[Hh]$|^#\{(\w:)?(@|host|pid|socket_path)/.test(format);

/** One job, from its examination until it is handed back. It outlives a screen, so parking repeats no check. */
export class Adoptee {
  verdict: Verdict = { state: 'checking' };
  examination?: Examination;

  /** The options that the verdict depends on, with the values that it saw. */
  readonly settings = new Map<string, string | undefined>();
  private options: readonly Option[] = [];
  private isOutdated = true;
  private checkedAt = 0;
  private runs: number[] = [];
  private readonly outdated$ = new Subject<void>();
  private readonly failures$ = new Subject<unknown>();

  constructor(
    readonly job: Job,
    private readonly handedBack: ReturnType<typeof handedBackJobs>,
  ) {}

  get intervalSecs(): number {
    return Number(
      this.options.findLast(({ name }) => name === 'status-interval')?.value ??
        DEFAULT_INTERVAL_SECS,
    );
  }

  /** How often statusd has run the job in the last ten minutes, apart from its first check. */
  runsAMinute(now: number): number {
    return this.runs.filter((at) => now - at < COUNTED_MS).length / (COUNTED_MS / 60_000);
  }

  setOptions(options: readonly Option[]): void {
    this.options = options;
    if ([...this.settings].some(([name, seen]) => this.valueOf(name) !== seen)) this.examineAgain();
  }

  /** The present verdict holds until there is a new one. */
  examineAgain(): void {
    this.isOutdated = true;
    this.settings.clear();
    this.outdated$.next();
  }

  async examine({ screen, runtime }: Live): Promise<Examination> {
    const { connection } = screen;
    const hasAliasesInStyles = isAtLeast(connection.server.version, 3, 4) === false;
    const [{ examine }, env] = await Promise.all([
      import('./examine'),
      readJobEnvironment(connection),
    ]);
    return (this.examination = await examine(this.job, {
      system: runtime.system,
      env,
      setting: (name) => this.settings.set(name, this.valueOf(name)).get(name),
      draw: (line) => drawnText(line, hasAliasesInStyles),
    }));
  }

  /** Examines and checks the job whenever that is due. Emits after each change of `verdict`. */
  follow(live: Live): Observable<unknown> {
    const { scheduler } = live.runtime.system.clock;
    const round$ = defer(async () => (this.isOutdated ? this.decide(live) : this.verdict)).pipe(
      switchMap((verdict) => {
        this.isOutdated = false;
        return merge(concat(of(verdict), this.supervise(verdict, live)), this.scriptChanges(live));
      }),
      tap((verdict) => (this.verdict = verdict)),
    );
    return merge(of(undefined), this.outdated$).pipe(
      switchMap(() => timer(0, scheduler)),
      switchMap(() => round$),
    );
  }

  /** The job's text in each place, for the publisher. Undefined unless statusd publishes it. */
  reader(live$: Observable<Live>): Target['read'] {
    const { verdict } = this;
    if (verdict.state !== 'adopted' || typeof verdict.treatment.text === 'string') return undefined;
    const { parts, treatment } = verdict;
    const { text } = verdict.treatment;
    const rows$ = live$.pipe(
      switchMap((live) => {
        const [tools, share] = [
          this.toolsFor(live),
          sharedStreams({ ms: LINGER_MS, scheduler: live.runtime.system.clock.scheduler }),
        ];
        return followRows(live.screen, formatsOf(parts, treatment)).pipe(
          map((rows) => ({ rows, tools, share })),
        );
      }),
      shared(),
    );
    return (place, visible$) =>
      rows$.pipe(
        map(({ rows, ...rest }) => ({
          ...rest,
          call:
            place.scope === 'pane'
              ? callForPane(rows, place.pane, parts, treatment.keys)
              : rows[0] && callIn(rows[0], parts, treatment.keys),
        })),
        distinctJson(({ call }) => [call?.key]),
        switchMap(({ call, tools, share }) =>
          (call
            ? share(call.key, (joined) => text(call, tools, joined.visible$), {
                visible$,
                refresh: 0,
              })
            : EMPTY
          ).pipe(
            map(({ text, ...origin }): Sample => ({ values: { text }, ...origin })),
            startWith(LOADING),
          ),
        ),
        catchError((error: unknown) => (this.failures$.next(error), NEVER)),
      );
  }

  private valueOf(name: string): string | undefined {
    return globalValue(this.options, name) || undefined;
  }

  private toolsFor({ screen: { connection }, runtime }: Live): Tools {
    const run = jobRunner(runtime.system, connection, this.job.id);
    return {
      runtime,
      run: (...args) => {
        if (!this.isOutdated) this.runs = [...this.runs.slice(-1000), runtime.system.clock.now()];
        return run(...args);
      },
      expand: async (format) => expansionsIn(await connection.send([expandAll([format])]))[1] ?? '',
      interval: () => 1000 * (this.intervalSecs || DEFAULT_INTERVAL_SECS),
    };
  }

  /** Checks a treatment in the pane that was used last. */
  private async check(treatment: Treatment, parts: readonly string[], live: Live): Promise<void> {
    const { screen, runtime } = live;
    const rows = await firstValueFrom(
      followRows(screen, formatsOf(parts, treatment)).pipe(filter(({ length }) => length > 0)),
    );
    const [client] = await firstValueFrom(screen.clients$);
    const row = rows.find((one) => one.get('#{pane_id}') === client?.pane) ?? rows[0];
    if (row) await treatment.check(callIn(row, parts, treatment.keys), this.toolsFor(live));
    this.checkedAt = runtime.system.clock.now();
  }

  private async decide(live: Live): Promise<Verdict> {
    const { parts, treatments, obstacle } = await this.examine(live);
    let reason = this.handedBack.reasonFor(this.job.command);
    if (reason) return { state: 'stays', reason: `handed back: ${reason}` };
    for (const treatment of treatments) {
      try {
        await this.check(treatment, parts, live);
        return {
          state: 'adopted',
          treatment,
          parts,
          isPerPane: formatsOf(parts, treatment).some(isPerPane),
        };
      } catch (error) {
        if (error instanceof ConnectionClosed) throw error;
        reason ??= messageOf(error);
      }
    }
    return { state: 'stays', reason: reason ?? obstacle };
  }

  /** Emits a new verdict if an adopted job must be handed back. */
  private supervise(verdict: Verdict, live: Live): Observable<Verdict> {
    if (verdict.state !== 'adopted') return EMPTY;
    const { treatment, parts } = verdict;
    const { clock } = live.runtime.system;
    const { recheckMs } = treatment;
    const rechecks$ = recheckMs
      ? defer(() =>
          timer(Math.max(0, this.checkedAt + recheckMs - clock.now()), clock.scheduler),
        ).pipe(
          switchMap(() => this.check(treatment, parts, live)),
          repeat(),
          ignoreElements(),
          catchError((error: unknown) => of(error)),
        )
      : EMPTY;
    return merge(rechecks$, this.failures$).pipe(
      filter((error) => !(error instanceof ConnectionClosed)),
      take(1),
      map((error): Verdict => {
        const reason = messageOf(error);
        if (error instanceof WrongGuess) this.handedBack.add(this.job.command, reason);
        return { state: 'stays', reason: `handed back: ${reason}` };
      }),
    );
  }

  /** A script that is edited, or a program that is installed, may change the verdict. */
  private scriptChanges({ runtime }: Live): Observable<never> {
    const { scripts, missing } = this.examination?.dependencies ?? {};
    const paths = [
      ...(scripts?.keys() ?? []),
      ...[...(missing?.values() ?? [])].slice(0, 3).flat(),
    ];
    if (paths.length === 0) return EMPTY;
    return fileStamps(runtime, paths).pipe(
      distinctJson(),
      skip(1),
      tap(() => this.examineAgain()),
      ignoreElements(),
    );
  }
}
