import { beforeEach, describe, expect, needs, shows, soon, test } from './support/test.mjs';

const SHELLS = {
  bash: { start: 'bash --norc', load: (what) => `eval "$(statusd ${what} bash)"`, last: '$?' },
  zsh: {
    start: 'zsh -f',
    load: (what) => `autoload -U compinit; compinit -uD; eval "$(statusd ${what} zsh)"`,
    last: '$?',
  },
  fish: {
    start: 'fish --no-config',
    load: (what) => `statusd ${what} fish | source`,
    last: '$status',
  },
};

describe.for(Object.keys(SHELLS))('%s', (name) => {
  const { start, load, last } = SHELLS[name];
  beforeEach(({ skip }) => needs(skip, name));

  async function shell(box, format, what) {
    // fish would otherwise start making completions from the manual pages.
    box.mkdir('home/.local/share/fish/generated_completions');
    box.server(format, { conf: `set -g default-command 'exec ${start}'` });
    const client = await box.attach();
    client.type(`${load(what)}; ${load(what)}; echo loaded-${last}\r`);
    await soon(() => client.text()).toContain('loaded-0');
    return client;
  }

  test("init reports the directory and the pane's own KUBECONFIG, and starts no Node at a prompt", async ({
    box,
  }) => {
    box.write('home/.kube/config', 'current-context: usual');
    box.write('repo/kube.yaml', 'current-context: special');
    const repo = box.repo('repo');
    const client = await shell(box, '#{@git_branch} #{@kubecontext_context}', 'init');
    box.tmux('new-window', '-d');
    await shows(client, ' usual');
    box.script('bin/node', 'touch "$SANDBOX/ran"');
    client.type(`cd ${repo}; export KUBECONFIG=kube.yaml; false\r`);
    await shows(client, 'main special');
    expect(box.option('@kubecontext_context', 'main:1')).toBe('usual');
    client.type(`echo kept-${last}\r`);
    await soon(() => client.text()).toContain('kept-1');
    expect(box.read(`run/shells/${box.tmux('display', '-p', '#{pid}')}.%0`)).toBe(
      `${repo}\0kube.yaml\0`,
    );
    expect(box.read('ran')).toBeUndefined();
  });

  test('completion completes commands, flags and keys', async ({ box }) => {
    box.config('[script.weather]\ncommand = "true"');
    const client = await shell(box, '', 'completion');
    for (const [typed, line] of [
      ['provi', 'providers'],
      ['stop --ti', 'stop --timeout'],
      ['g git.bra', 'g git.branch'],
      ['get weather.v', 'get weather.value'],
    ]) {
      client.type(`\x15statusd ${typed}\t`);
      await soon(() => client.text()).toContain(`statusd ${line}`);
    }
  });
});
