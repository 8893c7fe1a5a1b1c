import { expect, test } from 'vitest';
import { defaultConfig } from '../../../../src/daemon/config/parse';
import { PLACEHOLDER_NAMES } from '../../../../src/features/placeholders/names';
import { computeDemand } from '../../../../src/tmux/demand/demand';
import { Catalog } from '../../../../streams/runtime/catalog';

test("another plugin's placeholder is published, in place of the default name", () => {
  const catalog = new Catalog();
  catalog.configure(defaultConfig().sources);
  const options = [{ name: 'status-right', value: '#{cpu_percentage}', scope: ['-g'] }];
  const extension = { names: PLACEHOLDER_NAMES };
  const { targets } = computeDemand(options, catalog, { publish: [] }, extension);
  expect(targets).toMatchObject([{ name: 'cpu_percentage', kind: 'expanded', provider: 'cpu' }]);
});
