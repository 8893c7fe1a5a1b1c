// The song that MPD is playing. Options: `host` and `port`, or `socket`; and `password`.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

// MPD holds back its answer to `idle` until the player changes, so nothing is polled.
const ASK = 'command_list_begin\nstatus\ncurrentsong\ncommand_list_end\n';

async function* songs({ host = 'localhost', port = 6600, socket, password }, signal) {
  const mpd = connect({ host, port, path: socket, signal });
  if (password) mpd.write(`password ${JSON.stringify(password)}\n`);
  mpd.write(ASK);
  let reply = {};
  for await (const line of createInterface({ input: mpd })) {
    const [, key, value] = /^(\w+): (.*)/.exec(line) ?? [];
    if (key) reply[key] ??= value;
    if (line.startsWith('ACK')) throw new Error(`MPD refused: ${line}`);
    if (line !== 'OK') continue;
    const { changed, state, Artist: artist, Title: title, file } = reply;
    if (state) yield state === 'stop' ? { state } : { state, artist, title: title ?? file };
    if (state || changed) mpd.write(changed ? ASK : 'idle player\n');
    reply = {};
  }
}

export default {
  api: 1,
  fields: { title: 'The song, or its file.', artist: 'Its artist.', state: 'play, pause or stop.' },
  segment: { label: 'MPD', icon: '\uf001', format: '{?{artist} - }{title}' },
  async *watch({ options, signal }) {
    for (;;) {
      try {
        yield* songs(options, signal);
      } catch (error) {
        if (!['ECONNREFUSED', 'ECONNRESET', 'ENOENT'].includes(error.code)) throw error;
      }
      yield {}; // MPD is not running.
      await sleep(5000, null, { signal });
    }
  },
};
