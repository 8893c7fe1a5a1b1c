import { BUILT_IN } from '../../../streams/providers/registry';
import { expect, harness, test } from '../../support/harness.mjs';

// ci and pr need a forge, and are in ci/requirements.test.mjs.
const NAMES = [
  'git',
  'reviews',
  'cpu',
  'memory',
  'disk',
  'load',
  'user',
  'clock',
  'once',
  'stream',
  'page',
];

test.for(NAMES)('a refresh of %s never blanks its values', async (name, { box, forge }) => {
  box.env.GH_ENTERPRISE_TOKEN = 'secret';
  forge.project('o/r');
  const config = `
    ${forge.section()}
    [script.once]
    command = "echo 1"
    scope = "path"
    [script.stream]
    command = "echo 1; exec sleep 600"
    stream = true
    [http.page]
    url = "${forge.url}/api/v3/repos/o/r"`;
  const { runtime, follow } = harness(box, { config });
  const [field] = Object.keys(BUILT_IN.find((one) => one.name === name)?.parts[0].fields ?? {});
  const samples = follow(name, { place: box.repo('repo'), fields: field && [field] });
  await samples.settled();
  samples.length = 0;
  runtime.refresh([name]);
  await samples.settled();
  expect(samples.filter(({ values }) => Object.keys(values).length === 0)).toEqual([]);
});
