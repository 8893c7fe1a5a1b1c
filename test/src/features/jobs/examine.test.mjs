import { examine } from '../../../../src/features/jobs/examine';
import { createSystem } from '../../../../streams/system/system';
import { expect, test } from '../../../support/harness.mjs';

const CONSTANT = 'runs only when its command changes';
const GIT = 'runs when the repository changes';

async function verdictOn(box, command, options = {}) {
  const values = {
    '#{pane_current_path}': box.mkdir('work'),
    '#{q:pane_current_path}': box.path('work'),
  };
  const callFor = async (pieces) => ({
    command: pieces.map(({ text, format }) => text ?? values[format] ?? 'x').join(''),
    directory: box.root,
  });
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
      env: { ...box.env, TMUX: 'socket,1,-1' },
      callFor,
      setting: (name) => options[name],
      draw: String,
    },
  );
  return (treatments[0]?.reason ?? `stays: ${obstacle}`)
    .replaceAll(box.env.HOME, '~')
    .replace(box.root, '.');
}

test.for([
  ['whoami', CONSTANT],
  ['uname -r | cut -d - -f 1 2>/dev/null', CONSTANT],
  ['basename #{pane_current_path} | tr a-z A-Z', CONSTANT],
  ['no-such-program -x', 'no-such-program is not installed'],
  ["ifconfig tun0 | awk '/inet /{print $2}'", 'runs when the network changes'],
  ['kubectl config current-context', 'runs when ~/.kube/config changes'],
  ["df -h / | awk 'NR==2{print $5}'", 'runs when disk usage changes'],
  ['head -n 1 ~/notes', 'runs when ~/notes changes'],
  ['cat #{pane_current_path}/x 2>/dev/null', 'statusd reads ./work/x itself'],
  ['[ ~/a -nt ~/b ] && echo newer', 'runs when ~/a changes or ~/b changes'],
  ['cd; echo *', 'runs when ~ changes'],
  ['echo "$CITY"', 'runs when the environment changes'],
  ['tmux show -gqv @mine', 'statusd asks tmux itself'],
  ["tmux display -p '##S'", 'statusd asks tmux itself'],
  ['tmux ls | wc -l', "runs when tmux's answer changes"],
  ['timeout -s KILL 2 whoami', CONSTANT],
  ['cd "#{pane_current_path}" && git branch --show-current', GIT],
  ['git -C #{q:pane_current_path} status -s | wc -l', GIT],
  ['gitmux -cfg $HOME/.gitmux.conf "#{pane_current_path}"', `${GIT} or ~/.gitmux.conf changes`],
  ['~/bin/branch #{pane_current_path}', GIT],
  ['bash -c "git describe"', GIT],
  ["date '+%a %d'", 'a tmux format gives the same text'],
  ['TZ=UTC date +%%H', 'statusd reads the clock itself'],
  ['cut -c1-4 /proc/loadavg', 'statusd reads /proc/loadavg itself'],
  ['~/tmux-cpu/scripts/ram_percentage.sh', "statusd's memory value gives the same text"],

  ['curl example.invalid', 'stays: it runs curl example.invalid'],
  ['kubectl get pods', 'stays: it runs kubectl get pods'],
  ['nmcli radio wifi off', 'stays: it runs nmcli'],
  ['git -C #{pane_current_path} fetch', 'stays: it runs git -C ./work'],
  ['git -c core.pager=x log', 'stays: it runs git -c core.pager=x'],
  ['GIT_DIR=~/x git describe', 'stays: it runs git describe'],
  ['git config a.b c', 'stays: it runs git config a.b'],
  ['git tag v1', 'stays: it runs git tag v1'],
  ['git branch -D old', 'stays: it runs git branch -D'],
  ['git log -1 --format=%%cr', 'stays: it runs git log -1'],
  ['tmux set -g @x 1', 'stays: it runs tmux set -g'],
  ['tmux display hello', 'stays: it runs tmux display hello'],
  [String.raw`tmux ls \; kill-server`, 'stays: it runs tmux ls ;'],
  ['timeout -s KILL 2 ~/bin/logs', 'stays: it writes to a file'],
  ['acpi -b', 'stays: it runs acpi'],
  ['case $(date +%%S) in [0-5]0) echo on;; esac', 'stays: it runs date'],
  [`free -m | awk '{print $2 >> LOG}'`, 'stays: it runs awk {print $2 >> LOG}'],
  [`free -m | awk '/Mem/{if ($3 > 900) print "full"}'`, 'stays: it runs free'],
  [`uptime | sed 's/0.00/idle/'`, 'stays: it runs uptime'],
  ['[[ a > b ]]', 'stays: it uses [[, which means something else in some versions of sh'],
  ['wc -l', 'stays: it waits for input'],
  ['cat #{socket_path}-x-vimbridge', 'stays: an editor refreshes it'],
  ['touch ~/x', 'stays: it runs touch'],
  ['echo $(rm x)', 'stays: it runs rm'],
  ['sed -i s/a/b/ ~/x', 'stays: it runs sed -i s/a/b/'],
  [`awk 'BEGIN{system("id")}'`, 'stays: it runs awk BEGIN{system("id")}'],
  [`echo | awk '{print > "x"}'`, 'stays: it runs awk {print > "x"}'],
  ['tail -f ~/log', 'stays: it runs tail -f ~/log'],
  ['while :; do echo 1; sleep 1; done', 'stays: it has a while loop'],
  ['~/bin/logs', 'stays: it writes to a file'],
  ['~/bin/itself', 'stays: it calls itself'],
  ['~/bin/python-script', 'stays: it runs python-script'],
  ['whoami &', 'stays: it starts something in the background'],
  ['eval "$X"', 'stays: it uses eval'],
  ['"$(whoami)"', 'stays: it runs a program whose name is computed'],
  ['echo $RANDOM', 'stays: its text changes by itself'],
  ['cat "$(whoami)"', 'stays: it runs cat …'],
  ['cat /proc/net/dev', 'stays: it reads /proc/net/dev'],
  ['ifconfig eth0 | grep bytes', 'stays: it runs ifconfig eth0'],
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
