import { expect, test } from 'vitest';
import { distinctNames } from '../../../../src/features/line/distinct-names';

const work = (running, project, branch, folder = project) => ({ running, project, branch, folder });

test.for([
  [
    [work(undefined, 'shop', 'main'), work('vim', 'shop', 'main')],
    ['shop', 'vim'],
  ],
  [
    [work('codex', 'shop', 'main'), work('codex', 'api', 'fix')],
    ['codex shop', 'codex api'],
  ],
  [
    [work('codex', 'shop', 'main'), work('codex', 'shop', 'fix'), work('codex', 'api', 'main')],
    ['codex shop main', 'codex shop fix', 'codex api'],
  ],
  [
    [work(undefined, 'shop', 'main'), work(undefined, 'shop', 'main', 'docs')],
    ['shop', 'shop docs'],
  ],
  [
    [work(undefined, '~'), work(undefined, '~')],
    ['~', '~'],
  ],
])('%j', ([works, names]) => expect(distinctNames(works)).toEqual(names));
