import { expect, shows, soon, test } from './support/test.mjs';

const BATTERY = 'sys/class/power_supply/BAT0';
const MACHINE = {
  'proc/stat': 'cpu  0 0 0 100 0 0 0 0',
  'proc/meminfo': 'MemTotal: 1000 kB\nMemAvailable: 125 kB',
  'sys/class/hwmon/hwmon0/name': 'coretemp',
  'sys/class/hwmon/hwmon0/temp1_input': 50_000,
  [`${BATTERY}/type`]: 'Battery',
  [`${BATTERY}/status`]: 'Discharging',
  [`${BATTERY}/energy_now`]: 30e6,
  [`${BATTERY}/energy_full`]: 50e6,
  [`${BATTERY}/power_now`]: 20e6,
};

test("tmux-cpu's and tmux-battery's placeholders work in an unchanged format", async ({ box }) => {
  box.sysroot(MACHINE);
  const format =
    '#{cpu_fg_color}#{cpu_icon} #{cpu_percentage} #{ram_bg_color}#{ram_percentage} #{cpu_temp} #{gpu_percentage} #{battery_color_fg}#{battery_icon} #{battery_percentage} #{battery_remain}';
  box.server(format);
  const client = await box.attach();
  await shows(client, '= 0.0% 87.5% 50C No GPU ▅ 60% - 1:30 left');
  expect([client.styleOf('=').fg, client.styleOf('87.5').bg]).toEqual([2, 1]);
  expect([box.option('status-right'), box.option('@battery_percentage')]).toEqual([
    `[${format}]`,
    '',
  ]);
});

test("a theme's settings apply, formats in them are expanded, and changes are followed", async ({
  box,
}) => {
  box.sysroot(MACHINE);
  const conf = `set -g @thm_fg blue
    set -g @ram_high_fg_color '#{E:@thm_fg}'
    set -g @ram_percentage_format '%5.0f%%'
    set -g @cpu_temp_unit F
    set -g @batt_icon_charge_tier5 five
    set -g @module '#[fg=#{ram_fg_color}]#{ram_percentage} #{cpu_temp} #{battery_icon}'`;
  box.server('#{E:@module}', { conf });
  const client = await box.attach();
  await shows(client, /^\[ {3}88% ?122F five\]$/);
  await soon(() => client.styleOf('88').fg).toBe(4);
  box.tmux('set', '-g', '@thm_fg', 'magenta');
  await soon(() => client.styleOf('88').fg).toBe(5);
  box.tmux('set', '-g', '@ram_high_thresh', '95', ';', 'set', '-g', '@ram_medium_fg_color', 'cyan');
  await soon(() => client.styleOf('88').fg).toBe(6);
});

test('formats that a theme builds after start are noticed', async ({ box }) => {
  box.sysroot(MACHINE);
  box.server('');
  const client = await box.attach();
  await soon(() => box.option('@cpu_usage')).toBe('0');
  box.tmux(
    'set',
    '-g',
    'status-right',
    '[#{?battery_percentage,#{battery_percentage},} #{@battery}]',
  );
  await shows(client, '60% BAT  60%');
});
