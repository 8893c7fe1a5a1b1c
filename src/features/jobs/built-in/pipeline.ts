import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EMPTY, exhaustMap, startWith, switchMap, map } from 'rxjs';
import { RecentMap } from '../../../../streams/runtime/recent-map';
import { shellQuote } from '../../../../streams/text/shell-quote';
import { runtimeDirectory } from '../../../protocol/address';
import { HandBack, type Call, type Tools, type Treatment } from '../job';
import type { Meter } from '../shell/needs';
import { requireSame } from './compare';
import type { Imitation } from './imitation';
import { isFile } from './meters';
import {
  layoutOf,
  learnTemplate,
  looseLayoutOf,
  resizedVariantsOf,
  variantsOf,
  type Example,
  type Template,
} from './template';
import { START, TICK } from '../../../../streams/runtime/poll';

const RECHECK_MS = 900_000;
/** Each new layout costs eight runs, so a job that needs many is cheaper in tmux. */
const MOST_LAYOUTS_AN_HOUR = 8;

/** Runs the job once for each input, with a file or a program that prints it in place of the meter. */
async function examplesFor(
  inputs: readonly string[],
  meter: Meter,
  call: Call,
  tools: Tools,
): Promise<Example[]> {
  const folder = mkdtempSync(join(runtimeDirectory(tools.runtime.system.env), 'job-'));
  const file = join(folder, 'input');
  const command = isFile(meter) ? call.command.replaceAll(meter.name, file) : call.command;
  try {
    if (!isFile(meter)) {
      writeFileSync(join(folder, meter.name), `#!/bin/sh\nexec cat ${shellQuote(file)}\n`, {
        mode: 0o700,
      });
    }
    const examples: Example[] = [];
    for (const input of inputs) {
      writeFileSync(file, `${input}\n`);
      examples.push({ input, output: await tools.run({ ...call, command }, { path: folder }) });
    }
    return examples;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** For a job that only rearranges a meter's output, such as `cut -d' ' -f1 /proc/loadavg`. See template.ts. */
export function pipeline(
  meter: Meter,
  imitation: Imitation,
  code: string,
  draw: (line: string) => string,
): Treatment {
  const templates = new RecentMap<string, Template>(50);
  let learnedAt: number[] = [];

  async function learn(input: string, call: Call, tools: Tools): Promise<Template> {
    const now = tools.runtime.system.clock.now();
    learnedAt = [...learnedAt.filter((at) => now - at < 3_600_000), now];
    if (learnedAt.length > MOST_LAYOUTS_AN_HOUR) {
      throw new HandBack('the layout of its input changes too often');
    }
    const template = learnTemplate(
      await examplesFor([input, ...variantsOf(input)], meter, call, tools),
      code,
    );
    if (!template) throw new HandBack(`it does more than rearrange the numbers from ${meter.name}`);
    const resized = await examplesFor(resizedVariantsOf(input), meter, call, tools);
    const fitsAnyLength = resized.every((example) => template(example.input) === example.output);
    templates.set(fitsAnyLength ? `loose ${looseLayoutOf(input)}` : layoutOf(input), template);
    return template;
  }

  async function line(call: Call, tools: Tools): Promise<string> {
    const input = await imitation.read();
    const known = templates.get(`loose ${looseLayoutOf(input)}`) ?? templates.get(layoutOf(input));
    return (known ?? (await learn(input, call, tools)))(input);
  }

  return {
    kind: 'built-in',
    reason: `statusd reads ${imitation.about} itself`,
    recheckMs: RECHECK_MS,
    async check(call, tools) {
      await line(call, tools);
      await requireSame(
        () => tools.run(call),
        async () => [await line(call, tools)],
        imitation.closeness,
      );
    },
    text: (call, tools, visible$) =>
      visible$.pipe(
        switchMap((isVisible) =>
          isVisible
            ? tools.runtime.system.clock.everyFromNow(imitation.intervalMs).pipe(
                map(() => TICK),
                startWith(START),
              )
            : EMPTY,
        ),
        exhaustMap(async (origin) => {
          // The tick waits, so that this shares a batch with the other values.
          const release = tools.runtime.system.clock.hold();
          const text = draw(await line(call, tools).finally(() => setImmediate(release)));
          return { text, ...origin };
        }),
      ),
  };
}
