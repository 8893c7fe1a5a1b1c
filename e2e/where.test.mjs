import fs from 'node:fs';
import { networkInterfaces } from 'node:os';
import { becomeMac } from './support/macos.mjs';
import { ROOT } from './support/sandbox.mjs';
import { describe, expect, needs, shows, soon, test } from './support/test.mjs';

/** A program of this name that ignores its arguments, and runs until Ctrl-D. */
function standIn(box, name) {
  box.write(`bin/${name}`, '#!/usr/bin/perl\n1 while <STDIN>;\n', 0o755);
}

test.for(['this system', 'macOS'])(
  'on %s, ssh in the foreground takes the place of git',
  async (system, { box, skip }) => {
    needs(skip, 'ps', '/usr/bin/perl');
    if (system === 'macOS') becomeMac(box);
    standIn(box, 'ssh');
    box.server('', { cwd: box.repo('repo'), conf: box.read(`${ROOT}/presets/developer.tmux`) });
    const client = await box.attach();
    await shows(client, /GIT main/);
    client.type('ssh -p 22 -o "User me" -J jump host.example uptime\r');
    await shows(client, /^(?!.*GIT).*SSH me@host.example /);
    client.type('\x04');
    await shows(client, /^(?!.*SSH).*GIT main/);
  },
);

test("the ssh of a script counts, and git's or one in the background does not", async ({
  box,
  skip,
}) => {
  needs(skip, 'linux', '/usr/bin/perl');
  standIn(box, 'ssh');
  box.script('bin/connect', 'ssh inner; true');
  box.server('#{@ssh_host}#{@git_branch}', { cwd: box.repo('repo') });
  const client = await box.attach();
  client.type('ssh behind &\rconnect\r');
  await shows(client, 'innermain');
  client.type('\x04git ls-remote ssh://forge/r\r');
  await soon(() => box.pids(/ssh .*forge/)).not.toEqual([]);
  await shows(client, 'main');
});

test('so does that of a wrapper under a script, unless it only carries data', async ({
  box,
  skip,
}) => {
  needs(skip, 'linux', '/usr/bin/perl');
  standIn(box, 'ssh');
  const wrapper = "child_process.spawn('ssh', [process.argv[1]], { stdio: process.argv[2] })";
  box.script('bin/cloud', `node -e "${wrapper}" "$@"; true`);
  box.server('#{@ssh_host}#{@git_branch}', { cwd: box.repo('repo') });
  const client = await box.attach();
  client.type('cloud vm inherit\r');
  await shows(client, 'vmmain');
  client.type('\x04cloud worker pipe\r');
  await soon(() => box.pids(/ssh worker/)).not.toEqual([]);
  await shows(client, 'main');
});

describe.for([
  ['bash', 'bash --norc', 'eval "$(statusd init bash)"'],
  ['zsh', 'zsh -f', 'eval "$(statusd init zsh)"'],
  ['fish', 'fish --no-config', 'statusd init fish | source'],
])('in %s', ([shell, start, load]) => {
  test("the hook tells of the pane's own environment, and of no secret", async ({ box, skip }) => {
    needs(skip, shell);
    box.mkdir('home/.local/share/fish/generated_completions');
    box.write('home/.aws/config', '[default]\nregion = a\n[profile work]\nregion = b');
    box.server('#{@aws} #{@python_venv} #{@docker_context}', {
      conf: `set -g default-command 'exec ${start}'`,
    });
    box.tmux('new-window', '-d');
    const client = await box.attach();
    await shows(client, 'AWS default:a  ');
    client.type(
      `${load}; export AWS_PROFILE=work VIRTUAL_ENV=/p/.venv AWS_SECRET_ACCESS_KEY=hunter2 DOCKER_HOST=ssh://u:hunter2@h\r`,
    );
    await shows(client, 'AWS work:b p default');
    expect(box.option('@aws', '%1')).toBe('AWS default:a');
    expect((await box.run('grep', ['-r', 'hunter2', 'run/shells'])).stdout).toBe('');
  });
});

test("a hook that tells only of the directory still works, with the daemon's environment", async ({
  box,
}) => {
  box.env.AWS_PROFILE = 'daemon';
  box.write('kube', 'current-context: own');
  box.server('#{@aws_profile} #{@kubecontext_context}');
  const client = await box.attach();
  await shows(client, 'daemon ');
  fs.writeFileSync(box.path(`run/shells/${box.serverPid()}.%0`), `${box.root}\0kube\0`);
  await shows(client, 'daemon own');
  expect(
    (await box.statusd(['get', 'aws.profile'], { env: { AWS_PROFILE: 'asker' } })).stdout,
  ).toBe('asker\n');
});

test('user, kernel, clocks and an interface by its name', async ({ box }) => {
  const loopback = 'lo0' in networkInterfaces() ? 'lo0' : 'lo';
  box.config('[clock.tokyo]\nzone = "Asia/Tokyo"\nformat = "%z"');
  box.server(
    `#{@user_name} #{@kernel_release} #{@clock_tokyo} #{@network_ip_${loopback}}#{@network_ip_none} #{@clock_utc}`,
  );
  const [user, release] = (await box.run('sh', ['-c', 'whoami; uname -r'])).stdout.split('\n');
  const client = await box.attach(undefined, { cols: 200 });
  await soon(
    () =>
      client.status() ===
      `[${user} ${release} +0900 127.0.0.1 ${new Date().toISOString().slice(11, 16)}]`,
  ).toBe(true);
});
