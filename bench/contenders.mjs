import { Forge, run } from '../e2e/support/forge.mjs';
import { ROOT, TMUX, which } from '../e2e/support/sandbox.mjs';
import { fullScreen } from './measure.mjs';

export const SIX_VALUES = '#{@cpu} #{@memory} #{@load} #{@battery} #{@git} #{@ci}';

/** A repository with a green commit on a loopback forge. */
export function project(box, forge, name = 'repo') {
  const repo = box.repo(name, { remote: `https://forge.example/o/${name}` });
  forge.set(`o/${name}`, box.git(repo, 'rev-parse', 'HEAD'), [run('build', 'success')]);
  return repo;
}

const statusd = (link, config = '') => ({
  shows: /CPU.*MEM.*main.*✓1/,
  async start(box) {
    const forge = await new Forge().listen();
    forge.server.unref();
    box.useLink(link, config + forge.section());
    fullScreen(box, SIX_VALUES, { cwd: project(box, forge) });
  },
});

const RGB = 'set -as terminal-features ,xterm*:RGB';

/** The preset with a pull request and a mark. It is as it comes, but for the seconds that every contender's clock has. */
const preset = (name, more = '') => ({
  shows: /PANES.*topic.*✓1.*#482.*CPU/,
  async start(box) {
    const forge = await new Forge().listen();
    forge.server.unref();
    box.env.GH_ENTERPRISE_TOKEN = 'token';
    box.config(forge.section());
    const cwd = project(box, forge);
    box.git(cwd, 'switch', '-c', 'topic');
    forge.pull('o/repo', 482, { sha: box.git(cwd, 'rev-parse', 'HEAD') });
    const conf = `set -g @statusd-preset ${name}\n${more}`;
    fullScreen(box, '', { cwd, conf });
    await box.statusd(['mark', 'working', '--pane', '%0']);
  },
});

const jobs = (count) => ({
  shows: /value/,
  start: (box) =>
    fullScreen(
      box,
      Array.from({ length: count }, (_, i) => `#(cat ${box.write(`value${i}`, 'value\n')})`).join(
        ' ',
      ),
      { start: false },
    ),
});

/** A peer is named by a variable, or found on PATH. */
function peer(variable, program, shows, start) {
  const path = process.env[variable] ?? (program && which(program));
  return path ? { shows, start: (box) => start(box, path) } : { skipped: `set ${variable}` };
}

export const floor = {
  shows: /\[\d+ /,
  start(box) {
    fullScreen(box, '#{@x}', { start: false });
    box.run('node', [`${ROOT}/bench/floor.cjs`, TMUX, box.socket, box.mkdir('floor')]);
  },
};

/**
 * The same six values from one small program each. To be as cheap as a job can be, CPU is the share
 * since boot, git is the branch alone, and CI is a file that something else would have to write.
 */
const sixJobs = {
  shows: /\d+ \d+ [\d.]+ 80 main passed/,
  start(box) {
    const cpu = box.write('cpu.awk', '{ print int(100 * ($2 + $4) / ($2 + $4 + $5)); exit }');
    const memory = box.write(
      'memory.awk',
      'NR == 1 { all = $2 } NR == 3 { print int(100 - 100 * $2 / all); exit }',
    );
    const commands = [
      `awk -f ${cpu} /proc/stat`,
      `awk -f ${memory} /proc/meminfo`,
      'cut -c1-4 /proc/loadavg',
      `cat ${box.write('capacity', '80\n')}`,
      'git -C #{pane_current_path} symbolic-ref --short HEAD',
      `cat ${box.write('ci', 'passed\n')}`,
    ];
    const format = commands.map((command) => `#(exec ${command})`).join(' ');
    fullScreen(box, format, { start: false, cwd: box.repo('repo') });
  },
};

/** Three keys a second, into a shell that echoes them. */
const typing = (contender) => ({
  ...contender,
  meanwhile(client) {
    let keys = 0;
    const timer = setInterval(() => client.type(++keys % 40 ? 'x' : '\x15'), 330);
    return () => clearInterval(timer);
  },
});

const QUIET = 'quiet = true\n';

export const CONTENDERS = {
  clock: { shows: /:\d\d\]/, start: (box) => fullScreen(box, '', { start: false }) },
  'one `#(cat)`': jobs(1),
  'four `#(cat)`': jobs(4),
  'six values from `#()` jobs': sixJobs,
  'the floor': floor,
  'statusd, six values': statusd('default'),
  'statusd, six values, `quiet`': statusd('default', QUIET),
  'one `#(cat)`, typing': typing(jobs(1)),
  'six values from `#()` jobs, typing': typing(sixJobs),
  'the floor, typing': typing(floor),
  'statusd, `quiet`, typing': typing(statusd('default', QUIET)),
  'statusd, `quiet`, `link = "control"`': statusd('control', QUIET),
  'statusd, `quiet`, `seat = "guest"`': statusd('guest', QUIET),
  'statusd, the developer preset': preset('developer'),
  'statusd, the developer preset, typing': typing(preset('developer')),
  'the preset, in 24-bit colour': preset('developer', RGB),
  'the preset, round, in 24-bit colour': preset(
    'developer',
    `${RGB}\nset -g @statusd-separator round`,
  ),
  'tmux-mem-cpu-load': peer('BENCH_MEM_CPU_LOAD', 'tmux-mem-cpu-load', /MB|GB/, (box, path) =>
    fullScreen(box, `#(${path} --interval 2)`, { start: false }),
  ),
  gitmux: peer('BENCH_GITMUX', 'gitmux', /main/, (box, path) =>
    fullScreen(box, `#(${path} "#{pane_current_path}")`, { start: false, cwd: box.repo('repo') }),
  ),
  'tmux-cpu, four placeholders': peer('BENCH_TMUX_CPU', undefined, /\d%/, (box, path) => {
    box.env.TMPDIR = box.mkdir('tmp');
    fullScreen(box, '#{cpu_fg_color}#{cpu_icon} #{cpu_percentage} #{ram_percentage}', {
      start: false,
      conf: `run-shell ${path}/cpu.tmux`,
    });
  }),
  'powerline, with its daemon': peer(
    'BENCH_POWERLINE',
    'powerline',
    /\d{4}-\d\d-\d\d/,
    async (box, path) => {
      // Its daemon listens on one address for each user, unless it is given another.
      const socket = `--socket ${box.path('powerline')}`;
      await box.run('sh', ['-c', `${path}-daemon -q ${socket} >/dev/null 2>&1`]);
      fullScreen(box, `#(${path} ${socket} tmux right)`, { start: false });
    },
  ),
};
