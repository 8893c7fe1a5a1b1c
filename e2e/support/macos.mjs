import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const PRELOAD = fileURLToPath(new URL('mac/preload.cjs', import.meta.url));
const STRFTIME = fileURLToPath(new URL('mac/strftime.c', import.meta.url));

/** tea's config in a sandbox, which is not under `.config` on macOS. */
export const TEA_CONFIG = `home/${process.platform === 'darwin' ? 'Library/Application Support' : '.config'}/tea/config.yml`;

const VM_COLUMNS =
  'free active specul inactive throttle wired prgable faults copy 0fill reactive purged file-backed anonymous cmprssed cmprssor dcomprs comprs pageins pageout swapins swapouts'.split(
    ' ',
  );
const PAGES = {
  wired: 65_536,
  prgable: 1000,
  anonymous: 132_072,
  cmprssor: 65_536,
  cmprssed: 900_000,
  faults: '123456K',
};
const row = (cells) => cells.map((cell) => `${cell}`.padStart(8)).join(' ');

/** What `pmset -g pslog` prints at each change. Append it to the sandbox's `pmset.log`. */
export const powerReport = (battery) =>
  "2026-01-01 12:00:00 +0000 IOPSNotificationCreateRunLoopSource\nNow drawing from 'AC Power'\n" +
  (battery ? ` -InternalBattery-0 (id=1234567)\t${battery} present: true\n` : '');

/**
 * Has statusd take this machine for a Mac. The stand-ins print what the real programs do, by the
 * source of vm_stat, netstat and pmset and by the manuals of the rest. Each logs its start to `started`.
 */
export function becomeMac(
  box,
  { battery = '85%; discharging; 4:05 remaining', ssid = 'Home' } = {},
) {
  box.env.STATUSD_PLATFORM = 'darwin';
  box.write(
    'pmset.log',
    `pmset is in logging mode now. Hit ctrl-c to exit.\n${powerReport(battery)}`,
  );
  const programs = {
    vm_stat: `echo 'Mach Virtual Memory Statistics: (page size of 16384 bytes)'
      echo '${row(VM_COLUMNS)}'
      while :; do echo '${row(VM_COLUMNS.map((name) => PAGES[name] ?? 7))} '; sleep "$1" || exit; done`,
    sysctl: `echo 'vm.swapusage: total = 2048.00M  used = 512.00M  free = 1536.00M  (encrypted)'`,
    pmset: `[ "$*" = '-g pslog' ] || exit 1
      exec tail -n +1 -f "$SANDBOX/pmset.log"`,
    ioreg: `printf '  %s\\n' '"AppleRawBatteryVoltage" = 1' '"Amperage" = ${2n ** 64n - 1000n}' '"Voltage" = 12000'`,
    route: `printf '%s\\n' '   route to: default' '  interface: en0'`,
    ipconfig: `printf '%s\\n' '<dictionary> {' '  BSSID : 0:0:5e:0:53:1' '  SSID : ${ssid}' '}'`,
    netstat: `[ "$1 $2 $3" = '-I en0 -w' ] || exit 1
      echo '            input            en0           output'
      echo '   packets  errs      bytes    packets  errs      bytes colls'
      while sleep "$4"; do echo "        12     0 $((10240 * $4))          9     0 $((20480 * $4))     0"; done`,
  };
  for (const [name, body] of Object.entries(programs)) {
    box.script(`bin/${name}`, `echo ${name} >> "$SANDBOX/started"\n${body}`);
  }
}

let strftime;

/** The library's bytes, or null if there is no C compiler. */
function compileStrftime(path) {
  const { error, status, stderr } = spawnSync('cc', ['-shared', '-fPIC', '-o', path, STRFTIME]);
  if (error) return null;
  if (status !== 0) throw new Error(`cannot compile ${STRFTIME}: ${stderr}`);
  return fs.readFileSync(path);
}

/**
 * The closest that Linux gets to a Mac: Apple's programs, a Node with no `/proc` and with lossy file
 * events, and a tmux with `select` and Apple's `strftime`. `STATUSD_TEST_MAC` gives it to every sandbox.
 */
export function imitateMac(box) {
  becomeMac(box);
  delete box.env.STATUSD_PLATFORM;
  box.mkdir('run-log');
  box.script('bin/node', `NODE_WRAPPER=$0 exec '${process.execPath}' --require '${PRELOAD}' "$@"`);
  Object.assign(box.env, { EVENT_NOEPOLL: '1', EVENT_NOPOLL: '1' });
  if (strftime === undefined) strftime = compileStrftime(box.path('strftime.so'));
  if (strftime) box.env.LD_PRELOAD = box.write('strftime.so', strftime);
}

/** What Node has done under the imitation: the command of each `spawn`, or the path of each `watch` or `unwatch`. */
export const logged = (box, kind) => box.lines(`run-log/${kind}`).map((line) => JSON.parse(line));
