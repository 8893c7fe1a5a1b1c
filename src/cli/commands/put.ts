import { readFileSync } from 'node:fs';
import { Option } from 'commander';
import { messageOf } from '../../../streams/system/errors';
import { parseJson, type Json } from '../../../streams/text/json';
import { decodeText } from '../../../streams/text/decode';
import { addressOf, directoryOf } from '../client/address';
import { ownPane, paneNamed, pidNamed } from '../client/pane';
import { ask } from '../client/with-daemon';
import { durationOption, pidOption, type CommandSpec } from '../command';
import { EXIT } from '../output/print';

function parseData(json: string): Json {
  try {
    return parseJson(json === '-' ? decodeText(readFileSync(0)) : json);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Error(`expected JSON such as '{"state":"ok"}' or '"text"': ${messageOf(error)}`, {
      cause: error,
    });
  }
}

export const put: CommandSpec<{ ttl?: number; path?: string; pane?: string | true; pid?: string }> =
  {
    name: 'put',
    aliases: ['p', 'store'],
    arguments: '<name> <json> [path]',
    summary: 'Store values under a name of your own, for #{@name_field} and get.',
    details:
      'An object gives its fields; other JSON is the field value; null removes the name; - reads stdin. ' +
      'It lasts until the daemon ends.',
    options: [
      durationOption('--ttl <duration>', 'mark it stale after this long'),
      new Option('--path <dir>', 'hold it for this directory and those below, not everywhere'),
      new Option('--pane [id]', 'hold it for this pane, or the one named, until that closes'),
      pidOption,
    ],
    example: `statusd put deploy '{"state":"live"}' --ttl 30s`,
    async run([key = '', json = '', directory], flags) {
      const path = directory ?? flags.path;
      const address = addressOf(flags);
      const pane = flags.pane === true ? ownPane(address) : flags.pane && paneNamed(flags.pane);
      if (flags.pane && !pane) {
        throw new Error('--pane: this is no pane of that server; name one, such as %3');
      }
      await ask(address, {
        pane,
        pid: pidNamed(flags.pid),
        op: 'put',
        key,
        data: parseData(json),
        ttl_ms: flags.ttl,
        path: path && directoryOf(path),
      });
      return EXIT.ok;
    },
  };
