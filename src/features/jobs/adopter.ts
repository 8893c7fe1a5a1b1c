import {
  BehaviorSubject,
  filter,
  firstValueFrom,
  map,
  merge,
  Observable,
  of,
  startWith,
  Subject,
  tap,
  timeout,
} from 'rxjs';
import { mergeByKey } from '../../../streams/operators/merge-by-key';
import { RecentMap } from '../../../streams/runtime/recent-map';
import type { System } from '../../../streams/system/system';
import type { Extension, ExtraName } from '../../tmux/demand/demand';
import type { Option } from '../../tmux/demand/options';
import type { Target } from '../../tmux/demand/targets';
import { Adoptee, type Live } from './follow-job';
import { handedBackJobs } from './handed-back';
import type { Treatment } from './job';
import { PLACEHOLDER_NAMES } from '../placeholders/names';
import { reportOn } from './report';
import { findJobs, NOW, swapJobs, withJobs } from '../../tmux/overlay/jobs';

/** A reload removes a plugin's jobs for a moment, and their verdicts should outlast that. */
const MOST_REMEMBERED = 200;
const CHECKS_MS = 20_000;

/** Keeps a verdict for each job in the formats, and swaps those that are adopted. */
export class Adopter {
  /** Emits when a verdict has changed, so that the formats must be read again. */
  readonly changed$ = new Subject<void>();
  private readonly known = new RecentMap<string, Adoptee>(MOST_REMEMBERED);
  private readonly found$ = new BehaviorSubject({ isOn: false, adoptees: [] as Adoptee[] });
  private readonly live$ = new BehaviorSubject<Live | undefined>(undefined);
  private readonly readers = new WeakMap<Treatment, Pick<Target, 'id' | 'read'>>();
  private readonly handedBack;
  private serial = 0;

  constructor(private readonly system: System) {
    this.handedBack = handedBackJobs(system);
  }

  extend(current: readonly Option[], isOn: boolean): Extension {
    const adoptees = findJobs(withJobs(current))
      .slice(0, MOST_REMEMBERED)
      .map((job) => {
        const key = JSON.stringify(job);
        const adoptee = this.known.get(key) ?? new Adoptee(job, this.handedBack);
        this.known.set(key, adoptee);
        adoptee.setOptions(current);
        return adoptee;
      });
    this.found$.next({ isOn, adoptees });
    const adopted = isOn ? adoptees : [];
    const treatmentOf = (id: string) => {
      const verdict = adopted.find(({ job }) => job.id === id)?.verdict;
      return verdict?.state === 'adopted' ? verdict.treatment : undefined;
    };
    return {
      ...swapJobs(current, treatmentOf),
      tables: [],
      names: new Map([...PLACEHOLDER_NAMES, ...adopted.flatMap((one) => this.nameFor(one))]),
      settings: ['@statusd-adopt', ...adopted.flatMap(({ settings }) => [...settings.keys()])],
    };
  }

  /** Examines and supervises the jobs, for as long as this screen lasts. */
  follow(live: Live): Observable<unknown> {
    const announcing$ = new Observable(() => {
      this.live$.next(live);
      return () => this.live$.next(undefined);
    });
    const verdicts$ = this.found$.pipe(
      map(
        ({ isOn, adoptees }) =>
          new Map((isOn ? adoptees : []).map((one) => [JSON.stringify(one.job), one])),
      ),
      mergeByKey((adoptee) => adoptee.follow(live)),
      tap(() => this.changed$.next()),
    );
    return merge(announcing$, verdicts$);
  }

  /** A reload may have changed the environment, and gives a job that stayed another chance. */
  reconsider(): void {
    for (const adoptee of this.known.values()) {
      const { verdict } = adoptee;
      if (verdict.state !== 'adopted' || verdict.treatment.kind === 'on-change') {
        adoptee.examineAgain();
      }
    }
  }

  /** Undefined while the daemon is parked. With `retry`, jobs that were handed back are checked again. */
  async report(retry: boolean) {
    const live = this.live$.value;
    if (!live) return undefined;
    await firstValueFrom(live.screen.demand$);
    if (retry) this.handedBack.forgetAll();
    for (const adoptee of retry ? this.known.values() : []) {
      if (adoptee.verdict.state !== 'stays') continue;
      adoptee.verdict = { state: 'checking' };
      adoptee.examineAgain();
    }
    const isChecking = () =>
      this.found$.value.isOn &&
      this.found$.value.adoptees.some(({ verdict }) => verdict.state === 'checking');
    await firstValueFrom(
      merge(this.changed$, this.found$).pipe(
        startWith(0),
        filter(() => !isChecking()),
        timeout({ first: CHECKS_MS, with: () => of(0) }),
      ),
    );
    const { isOn, adoptees } = this.found$.value;
    if (!isOn) await Promise.all(adoptees.map((one) => one.examine(live)));
    const clients = (await firstValueFrom(live.screen.clients$)).filter(({ control }) => !control);
    return adoptees.map((one) => reportOn(one, isOn, clients.length, this.system.clock.now()));
  }

  private nameFor(adoptee: Adoptee): [string, ExtraName][] {
    const { verdict, job } = adoptee;
    if (verdict.state !== 'adopted' || typeof verdict.treatment.text === 'string') return [];
    const { treatment, isPerPane } = verdict;
    const reader = this.readers.get(treatment) ?? {
      id: `job ${++this.serial}`,
      read: adoptee.reader(this.live$.pipe(filter(Boolean))),
    };
    this.readers.set(treatment, reader);
    const name = NOW + job.id;
    // A job repaints only the status line, and so does a hidden variable.
    const where = isPerPane
      ? ({ kind: 'pane', scope: 'pane' } as const)
      : ({ kind: 'variable', scope: 'global' } as const);
    const draw: Target['draw'] = ({ values: { text } }) => (typeof text === 'string' ? text : '');
    return [
      [
        name,
        { target: (use) => ({ ...reader, ...where, name, provider: '', fields: [], use, draw }) },
      ],
    ];
  }
}
