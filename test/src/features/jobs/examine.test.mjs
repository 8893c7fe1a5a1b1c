import { examine } from '../../../../src/features/jobs/examine';
import { createSystem } from '../../../../streams/system/system';
import { expect, test } from '../../../support/harness.mjs';

const CONSTANT = 'runs only when its command changes';
const GIT = 'runs when the repository changes';

async function verdictOn(box, command, options = {}) {
  for (const name of ['ifconfig', 'acpi', 'kubectl', 'curl', 'gitmux', 'nmcli']) {
    box.write(`bin/${name}`, '\0binary', 0o755);
  }
  box.script(
    'home/bin/branch',
    'here=$(cd "$(dirname "$0")" && pwd)\n. "$here/lib"\ncd "$1" || exit\nname',
  );
  box.write('home/bin/lib', 'name() { git symbolic-ref --short HEAD; }');
  box.script('home/bin/logs', 'if false; then echo x >>~/log; fi; whoami');
  box.script('home/bin/itself', '~/bin/itself');
  box.write('home/bin/python-script', '#!/usr/bin/env python3\nprint(1)\n', 0o755);
  const { treatments, obstacle } = await examine(
    { id: 'a', command, isNested: false, isCut: false },
    {
      system: createSystem(box.env, () => {}),
      env: box.env,
      setting: (name) => options[name],
      draw: String,
    },
  );
  return (treatments[0]?.reason ?? `stays: ${obstacle}`).replace(box.env.HOME, '~');
}

test.for([
  ['whoami', CONSTANT],
  ['uname -r | cut -d - -f 1 2>/dev/null', CONSTANT],
  ['basename #{pane_current_path} | tr a-z A-Z', CONSTANT],
  ['no-such-program -x', 'no-such-program is not installed'],
  ["ifconfig tun0 | awk '/inet /{print $2}'", 'runs when the network changes'],
  ['acpi -b | cut -d, -f2', 'runs when the battery changes'],
  ['cat /sys/class/power_supply/BAT*/capacity', 'runs when the battery changes'],
  ['kubectl config current-context', 'runs when the kubectl context changes'],
  ["df -h / | awk 'NR==2{print $5}'", 'runs when disk usage changes'],
  ['head -n 1 ~/notes', 'runs when ~/notes changes'],
  ['tmux show -gqv @mine', 'runs when an option changes'],
  ['cd "#{pane_current_path}" && git branch --show-current', GIT],
  ['git -C #{q:pane_current_path} status -s | wc -l', GIT],
  ['gitmux -cfg $HOME/.gitmux.conf "#{pane_current_path}"', GIT],
  ['~/bin/branch #{pane_current_path}', GIT],
  ['bash -c "git describe"', GIT],
  ["date '+%a %d'", 'a tmux format gives the same text'],
  ['TZ=UTC date +%%H', 'statusd reads the clock itself'],
  ['cut -c1-4 /proc/loadavg', 'statusd reads /proc/loadavg itself'],
  ['~/tmux-cpu/scripts/ram_percentage.sh', "statusd's memory value gives the same text"],

  ['curl example.invalid', 'stays: it runs curl example.invalid'],
  ['kubectl get pods', 'stays: it runs kubectl get pods'],
  ['nmcli radio wifi off', 'stays: it runs nmcli radio wifi'],
  ['git -C #{pane_current_path} fetch', 'stays: it runs git -C …'],
  ['git branch -D old', 'stays: it runs git branch -D'],
  ['git log -1 --format=%%cr', 'stays: it runs git log -1'],
  ['tmux set -g @x 1', 'stays: it runs tmux set -g'],
  ["tmux display -p '#S'", 'stays: it runs tmux display -p'],
  ['touch ~/x', 'stays: it runs touch'],
  ['echo $(rm x)', 'stays: it runs rm'],
  ['sed -i s/a/b/ ~/x', 'stays: it runs sed -i s/a/b/'],
  [`awk 'BEGIN{system("id")}'`, 'stays: it runs awk BEGIN{system("id")}'],
  [`echo | awk '{print > "x"}'`, 'stays: it runs awk {print > "x"}'],
  ['tail -f ~/log', 'stays: it runs tail -f ~/log'],
  ['while :; do echo 1; sleep 1; done', 'stays: it runs sleep'],
  ['~/bin/logs', 'stays: it writes to a file'],
  ['~/bin/itself', 'stays: it runs itself'],
  ['~/bin/python-script', 'stays: it runs python-script'],
  ['whoami &', 'stays: it starts something in the background'],
  ['eval "$X"', 'stays: it uses eval'],
  ['$EDITOR_X', 'stays: it runs a program whose name is computed'],
  ['echo $RANDOM', 'stays: its text changes by itself'],
  ['echo *', 'stays: it lists files'],
  ['cat #{pane_current_path}/x', 'stays: it reads a file whose name is computed'],
  ['cat /proc/net/dev', 'stays: it reads /proc/net/dev'],
  ['ifconfig eth0 | grep bytes', 'stays: it reads network counters'],
  ['uptime; free', 'stays: it runs uptime'],
  ['date -d tomorrow', 'stays: it runs date -d tomorrow'],
  ['echo "open', 'stays: statusd cannot parse it'],
  ['~/tmux-continuum/scripts/continuum_save.sh', 'stays: it saves your sessions'],
])('%s', async ([command, expected], { box }) => {
  expect(await verdictOn(box, command)).toBe(expected);
  expect(box.processes()).toEqual([]);
});

test("a theme's widget is adopted while it is off, and stays once it is on", async ({ box }) => {
  const job = '~/tokyo-night-tmux/src/netspeed.sh';
  expect(await verdictOn(box, job)).toBe('this widget is turned off');
  expect(await verdictOn(box, job, { '@tokyo-night-tmux_show_netspeed': '1' })).toMatch(/^stays/);
});
