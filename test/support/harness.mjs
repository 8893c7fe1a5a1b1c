import { Subject } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { until } from '../../e2e/support/until.mjs';
import { parseConfig } from '../../src/daemon/config/parse';
import { NO_INPUTS } from '../../streams/runtime/inputs';
import { placeOf } from '../../streams/runtime/place';
import { Runtime } from '../../streams/runtime/runtime';
import { segmentDrawer } from '../../streams/runtime/segment-markup';
import { createSystem } from '../../streams/system/system';

export { describe, expect, needs, soon, test, until } from '../../e2e/support/test.mjs';

/** The real runtime in a sandbox. `replace` stands in for parts of the system. */
export function harness(box, { config = '', replace = {} } = {}) {
  const [warnings, activity$] = [[], new Subject()];
  const system = { ...createSystem(box.env, (text) => warnings.push(text)), ...replace };
  const runtime = new Runtime(system, undefined, { ...NO_INPUTS, activity$ });
  const { sources, problems } = parseConfig('config.toml', Buffer.from(config));
  if (problems.length > 0) throw new Error(problems.join('\n'));
  runtime.catalog.configure(sources);

  /** Subscribes, and gives the list that the samples arrive in. */
  function follow(name, { place: path, caller = { path }, ...query } = {}) {
    const samples = [];
    const place = placeOf(runtime.catalog.get(name).provider, caller);
    const subscription = runtime
      .read({ name, place, ...query })
      .subscribe((sample) => samples.push(sample));
    onTestFinished(() => subscription.unsubscribe());
    const settled = () => until(() => !samples.at(-1).loading && samples.at(-1));
    return Object.assign(samples, { settled, stop: () => subscription.unsubscribe() });
  }
  return {
    runtime,
    warnings,
    activity$,
    follow,
    values: async (name, query) => (await follow(name, query).settled()).values,
    draw(name, sample, icons = 'plain') {
      const source = runtime.catalog.get(name);
      return segmentDrawer(source.provider.segment, source.config, icons)(sample);
    },
  };
}

export function useVirtualTime() {
  vi.useFakeTimers({ now: 1_000_000_000_000 });
  onTestFinished(() => vi.useRealTimers());
}

/** Canned output for programs that this machine does not have. */
export function fakeProcesses(outputs) {
  const output = async ({ file }) => outputs[file.split('/').at(-1)];
  return { output, optionalOutput: output };
}
