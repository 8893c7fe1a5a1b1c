import fc from 'fast-check';
import { TMUX_NUMBER } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, oneDaemonAndLink, soon, test } from './support/test.mjs';

test.for(['default', 'guest', 'own'])(
  'after hundreds of random operations on the %s link, every pane is right and nothing has leaked',
  { timeout: 120_000 },
  async (link, { box }) => {
    const branches = new Map(
      [0, 1, 2, 3].map((n) => [box.repo(`repo${n}`, { branch: `start${n}` }), `start${n}`]),
    );
    const directories = [...branches.keys(), box.mkdir('plain')];
    box.useLink(link, `[script.here]\nscope = "path"\ncommand = 'basename "$PWD"'\n`);
    box.server('#{@git_branch}:#{@here}');
    const clients = [await box.attach()];
    const server = box.serverPid();

    const draws = fc.sample(fc.noBias(fc.nat()), 2000);
    const pick = (items) => items[draws.pop() % items.length];
    const rows = (command, format) =>
      box
        .tmux(command, '-a', '-F', `#S ${format}`)
        .split('\n')
        .filter((row) => !row.startsWith('statusd'))
        .map((row) => row.split(' ').slice(1));
    const panes = () => rows('list-panes', '#{pane_id}').flat();
    const spare = () => pick(panes().filter((id) => id !== '%0')) ?? '%none';
    const living = () => clients.filter(({ exitCode }) => exitCode === undefined);
    const operations = [
      () =>
        box.tmux(
          'new-window',
          '-t',
          pick(rows('list-windows', '#{session_id}:').flat()),
          '-c',
          pick(directories),
        ),
      () => box.tmux('split-window', '-t', pick(panes()), '-c', pick(directories)),
      () => box.tmux('new-session', '-d', '-c', pick(directories)),
      () => box.tmux('kill-pane', '-t', spare()),
      () => box.tmux('kill-pane', '-t', spare()),
      () => box.tmux('select-window', '-t', pick(panes())),
      () => box.tmux('select-pane', '-t', pick(panes())),
      () => box.tmux('join-pane', '-s', spare(), '-t', pick(panes())),
      () => box.tmux('send-keys', '-t', pick(panes()), `cd ${pick(directories)}`, 'Enter'),
      () => box.tmux('switch-client', '-c', pick(living())?.name ?? 'none', '-t', pick(panes())),
      async () =>
        living().length < 3 && clients.push(await box.attach(['attach', '-t', pick(panes())])),
      () => pick(living())?.detach(),
      () => {
        const repo = pick([...branches.keys()]);
        branches.set(repo, `branch${draws.length}`);
        box.git(repo, 'switch', '-c', branches.get(repo));
      },
    ];
    const windows = () =>
      rows('list-windows', '#{window_id}')
        .flat()
        .filter((id) => id !== '@0');
    const inOneList = (...commands) =>
      box.tmux(...commands.flatMap((words) => [';', ...words]).slice(1));
    const some = (items) => [...new Set([1, 2, 3].map(() => pick(items) ?? 'none'))];
    const closings = [
      () => inOneList(...some(windows()).map((id) => ['kill-window', '-t', id])),
      () => inOneList(...[spare(), spare(), spare()].map((id) => ['kill-pane', '-t', id])),
      () => some(windows()).forEach((id) => box.tmux('kill-window', '-t', id)),
      () =>
        box.tmux(
          'kill-session',
          '-t',
          pick(
            rows('list-windows', '#{session_id}')
              .flat()
              .filter((id) => id !== '$0'),
          ) ?? '$99',
        ),
      () =>
        inOneList(
          ['new', '-ds', 't'],
          ['new-window', '-t', 't:'],
          ['split-window', '-t', 't:'],
          ['kill-session', '-t', 't'],
        ),
    ];
    // A seat is a control client, and before 3.8 these are what it is documented to crash tmux on.
    if (link === 'default' || TMUX_NUMBER >= 308) {
      for (const hook of ['window-unlinked', 'session-closed']) {
        box.tmux('set-hook', '-g', `${hook}[0]`, "run-shell 'sleep 0.02'");
      }
      operations.push(...operations.slice(0, 3), ...closings);
    }
    let done = 0;
    for (let step = 0; step < 400; step++) {
      try {
        await pick(operations)();
        done++;
      } catch (error) {
        // tmux refuses some, such as a split with no room.
        if (!error.stderr) throw error;
      }
    }
    expect(done).toBeGreaterThan(300);
    expect(box.serverPid()).toBe(server);

    await box.attach();
    const mistakes = async () => {
      const people = box
        .tmux('list-clients', '-F', '#{?client_control_mode,,#{pane_id}}')
        .split('\n')
        .filter(Boolean);
      const all = rows(
        'list-panes',
        '#{pane_id} #{pane_current_path} #{@git_branch} #{@here} #{session_attached}#{window_active}',
      );
      const visible = all.filter(([, , , , shown]) => /^[1-9]1$/.test(shown));
      const { computing } = await statusOf(box);
      return [
        ...visible.filter(([, path, branch]) => branch !== (branches.get(path) ?? '')),
        ...all.filter(([id, path, , here]) => people.includes(id) && !path.endsWith(`/${here}`)),
        ...computing.filter(({ path }) => !all.some((row) => row[1] === path)),
      ];
    };
    await soon(mistakes).toEqual([]);

    for (const id of panes()) if (id !== '%0') box.tmux('kill-pane', '-t', id);
    await soon(async () => (await statusOf(box)).computing.map(({ key }) => key).sort()).toEqual([
      'git',
      'here',
    ]);
    await soon(async () => (await statusOf(box)).file_watches).toBeLessThanOrEqual(10);
    await oneDaemonAndLink(box);
  },
);
