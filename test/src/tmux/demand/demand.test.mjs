import { expect, test } from 'vitest';
import { defaultConfig } from '../../../../src/daemon/config/parse';
import { computeDemand } from '../../../../src/tmux/demand/demand';
import { Catalog } from '../../../../streams/runtime/catalog';

function demand(options, publish = []) {
  const catalog = new Catalog();
  catalog.configure(defaultConfig().sources);
  return computeDemand(
    Object.entries(options).map(([name, value]) => ({ name, value, scope: ['-g'] })),
    catalog,
    { publish },
  );
}
const names = ({ targets }) => targets.map(({ name }) => name);

test.for([
  [
    { 'status-right': '#{?#{e|>:#{@cpu_usage},50},#{=/9/…:@git},#{s/a/b/:@ci_state}}' },
    ['@cpu_usage', '@git', '@ci_state'],
  ],
  [
    { 'status-left': '#{E:@a}', '@a': '#{E:@b}#{@load}', '@b': '#{E:@a}', '@unused': '#{@disk}' },
    ['@load'],
  ],
  [{ 'status-right': 'me@hostname #(echo @git) #{@github} #{@battery_status}' }, ['@cpu_usage']],
])('%j', ([options, expected]) => expect(names(demand(options))).toEqual(expected));

test('publish adds names in any spelling', () => {
  expect(names(demand({}, ['git_branch', 'ci.state', '@load']))).toEqual([
    '@git_branch',
    '@ci_state',
    '@load',
  ]);
});

test('where a name stands decides which panes show it', () => {
  const { targets } = demand({
    'window-status-format': '#{E:@w}',
    '@w': '#{@git}',
    'pane-border-format': '#{T;=9:@ci}',
  });
  expect(targets.map(({ use }) => use)).toEqual([
    { allWindows: true, allPanes: false, expanded: false },
    { allWindows: false, allPanes: true, expanded: true },
  ]);
});
