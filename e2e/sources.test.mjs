import { becomeOpenMeteo } from './support/open-meteo.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';
import { resized, themedServer } from './support/themed.mjs';

const ROUTE = 'Iface\neth0\t00000000\t0102A8C0\t0003\t0\t0\t0\t00000000\t0\t0\t0';

test("an i3blocks script's colour, short text and status 33 reach a themed line", async ({
  box,
}) => {
  box.script(
    'bin/block',
    'echo "<b>Battery</b> is at 4% of its full charge"; echo 4%; echo "#FFA500"; exit $(cat $SANDBOX/status)',
  );
  box.write('status', '0');
  const toml = 'right = "power"\n[script.power]\ncommand = "block"\noutput = "i3blocks"';
  const client = await themedServer(box, toml);
  await shows(client, /POWER Battery is at 4% of its full charge/);
  expect([client.styleOf('Battery').fg, client.styleOf('charge').fg]).toEqual([0xffa500, 0xffa500]);
  await resized(box, client, 40);
  await shows(client, /POWER 4%/);
  box.write('status', '33');
  await box.statusd(['refresh', 'power']);
  await soon(() => client.styleOf('4%').fg === client.styleOf('POWER').fg).toBe(true);
  expect(await box.get('power.level')).toBe('critical');
});

test("weather and connection are parts, and give way to the user's own values", async ({
  box,
  forge,
}) => {
  box.sysroot({ 'proc/net/route': ROUTE });
  const toml = 'right = "weather connection"\n[connection]\ninterval = "100ms"\n';
  const client = await themedServer(box, toml + becomeOpenMeteo(forge).section());
  await shows(client, /☂ 21°C +NET Ethernet/);
  box.sysroot({ 'proc/net/route': 'Iface' });
  await shows(client, /NET Offline/);

  box.tmux('set', '-g', '@weather', 'theirs', ';', 'set', '-g', '@connection', 'mine');
  await shows(client, /theirs +mine/);
  box.tmux('set', '-gu', '@weather', ';', 'set', '-gu', '@connection');
  await shows(client, /☂ 21°C +NET Offline/);

  await box.statusd(['put', 'connection', '"stored"']);
  box.config(
    `theme = "nord"\n${toml}[http.weather]\nurl = "${forge.url}/v1/forecast?current=temperature_2m"\npick = "current.temperature_2m"`,
  );
  await shows(client, /WEATHER 20.6 +CONNECTION stored/);
});

test("with no place, @weather is another plugin's, and only a request for it is an error", async ({
  box,
}) => {
  box.server('#{@weather}|#{@weather_icon}|#{@hostname_short}');
  const client = await box.attach();
  await shows(client, /\[\|\|\S+\]/);
  expect(box.tmux('show', '-g')).not.toMatch(/^@weather/m);
  box.tmux('set', '-g', '@weather', 'sunny');
  await shows(client, /\[sunny\|/);
  const [get, providers, doctor] = await Promise.all(
    [['get', 'weather'], ['providers'], ['doctor']].map((args) => box.statusd(args)),
  );
  expect(get.stderr).toContain('weather needs a place');
  expect(providers.stdout).toContain('#{@weather}');
  expect(providers.stdout + doctor.stdout).not.toMatch(/needs a place|did you mean @weather/);
});

test('a password in tmux.conf is sent, and is not in the log at any level', async ({
  box,
  forge,
}) => {
  box.env.STATUSD_LOG = 'trace';
  forge.intercept = (_, { headers }) => (headers.authorization ? [200, {}, 'in'] : [401]);
  box.server('#{@web}', {
    conf: `set -g @statusd-http-web-url ${forge.url.replace('//', '//me:hunter2@')}`,
  });
  await shows(await box.attach(), 'in');
  const log = async () => box.read((await statusOf(box)).log);
  await soon(log).toContain('://…@127.0.0.1');
  expect(await log()).not.toContain('hunter2');
});
