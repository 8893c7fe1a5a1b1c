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
    summary: 'Store your own values, to show as #{@name_field} or read with get.',
    details:
      'Each key of a JSON object becomes a field. Any other JSON is stored in the field "value". Pass null to remove the name, or - to read the JSON from stdin. ' +
      'Values are kept until the daemon stops.',
    options: [
      durationOption('--ttl <duration>', 'mark the value as stale after this long'),
      new Option('--path <dir>', 'store it only for this directory and its subdirectories'),
      new Option(
        '--pane [id]',
        'store it only for the current or the given pane, until that pane closes',
      ),
      pidOption,
    ],
    example: `statusd put deploy '{"state":"live"}' --ttl 30s`,
    async run([key = '', json = '', directory], flags) {
      const path = directory ?? flags.path;
      const address = addressOf(flags);
      const pane = flags.pane === true ? ownPane(address) : flags.pane && paneNamed(flags.pane);
      if (flags.pane && !pane) {
        throw new Error(
          '--pane: not running in a pane of that tmux server; give a pane id, such as %3',
        );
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
