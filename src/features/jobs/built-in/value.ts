import { filter, firstValueFrom, map, timeout, type Observable } from 'rxjs';
import { placeOf } from '../../../../streams/runtime/place';
import type { Sample } from '../../../../streams/runtime/provider';
import type { Markup } from '../../../../streams/text/markup';
import { builtInProvider, type Call, type Tools, type Treatment } from '../job';
import { expandableText } from '../tmux-text';
import { requireSame, type Closeness } from './compare';

/** A plugin's script starts dozens of processes, so it is seldom run again. */
export const SCRIPT_RECHECK_MS = 3_600_000;
const CLOSENESS: Readonly<Record<string, Closeness>> = {
  memory: 'near',
  battery: 'near',
  cpu: 'shape',
  gpu: 'shape',
  load: 'shape',
  network: 'shape',
};
/** A plugin measures at another moment, so its icon, colour or unit may be that of another level. */
const OTHER_LEVELS = [0, 50, 85, 100, 5e3, 5e6];

/** A job's line, computed from a provider's values. */
export interface ProviderText {
  provider: string;
  fields: readonly string[];
  /** For a script that measures something other than the provider does. */
  follow?: (tools: Tools) => Observable<Sample>;
  draw: (sample: Sample) => Markup | string;
}

function lineOf({ draw }: ProviderText, sample: Sample): string {
  const drawn = draw(sample);
  return typeof drawn === 'string' ? drawn : drawn.source;
}

function samplesFor(
  { provider: name, fields, follow }: ProviderText,
  call: Call,
  tools: Tools,
  visible$?: Observable<boolean>,
) {
  const { runtime } = tools;
  if (follow) return follow(tools);
  const place = placeOf(builtInProvider(runtime, name), { path: call.panePath });
  return runtime.read({ name, fields, place, visible$ }).pipe(filter(({ loading }) => !loading));
}

function atLevel({ values, exact }: Sample, level: number): Sample {
  const numbers = Object.entries({ ...values, ...exact }).filter(
    ([, value]) => typeof value === 'number',
  );
  return { values, exact: Object.fromEntries(numbers.map(([field]) => [field, level])) };
}

/** For a known script of a plugin or theme. With `format`, tmux gets the text through that instead. */
export function fromValue(
  drawing: ProviderText,
  draw: (line: string) => string,
  format?: string,
): Treatment {
  const closeness = CLOSENESS[drawing.provider] ?? 'equal';
  // A placeholder's line may hold formats, which tmux expands as it is published.
  const comparable = format ? String : draw;
  const text: Treatment['text'] = (call, tools, visible$) =>
    samplesFor(drawing, call, tools, visible$).pipe(
      map((sample) => ({
        text: draw(lineOf(drawing, sample)),
        cause: sample.cause ?? 'job',
        urgency: sample.urgency,
      })),
    );
  return {
    kind: 'built-in',
    reason: `statusd's ${drawing.provider} value gives the same text`,
    recheckMs: SCRIPT_RECHECK_MS,
    async check(call, tools) {
      const samples$ = samplesFor(drawing, call, tools);
      async function ours() {
        const sample = await firstValueFrom(samples$.pipe(timeout(10_000)));
        const others =
          closeness === 'shape' ? OTHER_LEVELS.map((level) => atLevel(sample, level)) : [];
        return [sample, ...others].map((one) => comparable(lineOf(drawing, one)));
      }
      await requireSame(
        async () => comparable(await tools.run(call, { untilLine: true })),
        ours,
        closeness,
      );
    },
    text: format ?? text,
  };
}

/** For a job that prints only what tmux knows too, such as the local time. */
export function fromFormat(format: string, command: string): Treatment {
  return {
    kind: 'built-in',
    reason: 'a tmux format gives the same text',
    recheckMs: SCRIPT_RECHECK_MS,
    check: (call, { run, expand }) =>
      requireSame(
        // A line such as `#S` is a format too.
        async () => expand(expandableText(await run({ ...call, command: await expand(command) }))),
        async () => [await expand(format)],
        'equal',
      ),
    text: format,
  };
}
