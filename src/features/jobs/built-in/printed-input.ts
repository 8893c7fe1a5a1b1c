import { defer, EMPTY, map, switchMap } from 'rxjs';
import { coalesce } from '../../../../streams/operators/coalesce';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import { HandBack, type Call, type Tools, type Treatment } from '../job';
import type { OnChange } from '../on-change/on-change';
import { lastLine } from '../tmux-text';
import { requireSame } from './compare';

const RECHECK_MS = 900_000;

/** For a job that only prints a file, or tmux's answer to a question. */
export function printedInput({ inputsOf, reason, keys, draw }: OnChange): Treatment {
  async function readerFor(call: Call, tools: Tools) {
    const [input] = await inputsOf(call, tools);
    const print = input?.print?.bind(input);
    if (!input || !print) throw new HandBack('it does more than print');
    const line = () => print(tools).then((output) => (output ? lastLine(output) : tools.run(call)));
    return { input, line };
  }
  const follow = (call: Call, tools: Tools) =>
    defer(() => readerFor(call, tools)).pipe(
      switchMap(({ input, line }) =>
        input.follow(call, tools).pipe(
          distinctJson(),
          coalesce(() => defer(line)),
        ),
      ),
      map(
        (line, index) =>
          ({ text: draw(line), cause: 'job', urgency: index > 0 ? 'timer' : 'event' }) as const,
      ),
    );
  return {
    kind: 'built-in',
    reason,
    keys,
    recheckMs: RECHECK_MS,
    async check(call, tools) {
      const { line } = await readerFor(call, tools);
      await requireSame(
        () => tools.run(call).then(draw),
        async () => [draw(await line())],
        'equal',
      );
    },
    text: (call, tools, visible$) =>
      visible$.pipe(switchMap((isVisible) => (isVisible ? follow(call, tools) : EMPTY))),
  };
}
