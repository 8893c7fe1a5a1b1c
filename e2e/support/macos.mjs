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

/**
 * Has statusd take this machine for a Mac. The stand-ins print what the real programs do, by the
 * source of vm_stat and netstat and by the manuals of the rest. Each logs its start to `started`.
 */
export function becomeMac(
  box,
  { battery = '85%; discharging; 4:05 remaining', ssid = 'Home' } = {},
) {
  box.env.STATUSD_PLATFORM = 'darwin';
  const programs = {
    vm_stat: `echo 'Mach Virtual Memory Statistics: (page size of 16384 bytes)'
      echo '${row(VM_COLUMNS)}'
      while :; do echo '${row(VM_COLUMNS.map((name) => PAGES[name] ?? 7))} '; sleep "$1" || exit; done`,
    sysctl: `echo 'vm.swapusage: total = 2048.00M  used = 512.00M  free = 1536.00M  (encrypted)'`,
    pmset: `echo "Now drawing from 'AC Power'"; echo ' -InternalBattery-0 (id=1234567)\t${battery} present: true'`,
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
