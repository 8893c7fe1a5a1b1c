import { shortHash } from '../../../streams/text/hash';
import { DEFAULT_LINE } from '../../features/line/presets';
import { quote } from '../../tmux/link/quote';
import { settingLines } from '../line-flags';

// Tells the lines that `setup` wrote in the tmux block from those that the user has added or edited.

/** A line; or one that ends in `{`, with the lines up to its `}`. */
const STATEMENT = /^.*\{\n(?:.*\n)*?\}\n|^.*\n|^.+$/gm;

/** Today's form, and two earlier ones. */
const START_LINES = [
  /^run-shell -b '(?:PATH=\$PATH:.*; )?if command -v \S+ >\/dev\/null; then \S+ start 2>&1; fi'\r?\n?$/,
  /^run-shell -b '(?:STATUSD_NODE|PATH)=.*statusd(?:\.js)? start 2>&1'\r?\n?$/,
  /^run-shell -b '[^=]*statusd(?:\.js)? start 2>&1'\r?\n?$/,
];
const SETTING =
  /^set -g @statusd-(?:(?:theme|preset|separator|icons|tabs-(?:style|number|divider|icons|names)) \S+|(?:adopt|quiet|line) on|adopt all)\r?\n?$/;
const DEFAULT_RIGHT = settingLines({ right: DEFAULT_LINE.right.join(' ') });

/** Before there were themes, a preset was a dozen lines of formats. These are the hashes of all of them. */
const OLD_PRESETS = `
03830b41 03dd008a 06a88172 07020945 16397403 16fd3a43 17cf0ee8 18413ba7 19f1e972 1a8a1211 1f0d55f1
220bd4dc 28dc6613 2ab930b7 3049f58a 322894b1 365c488d 41f9d87e 42928221 49523e58 59610e3e 5bf2f5e4
5da92e96 5e4c990c 60bd7c56 64efc5b7 705650a7 70684d50 725e58a2 72fc0123 777b2a02 7b9deeea 7c8a870c
832b8c60 84733bec 94cd3db7 94ff294c a29cc3f9 a6c80a85 ae08dfa1 b111c6cd b608145a b9adea52 ba310e0e
bc1668eb c1d682ef c3338172 c4df009c c539ad3b c6848881 d25cae08 d6bd3458 dd169670 e11b62a9 e308bb98
e80f7786 fe78bf0c`.split(/\s/);
/** A user may write one such line, as in `set -gu status-bg`. */
const LEAST_OF_AN_OLD_PRESET = 3;

export const statementsIn = (body: string): string[] => body.match(STATEMENT) ?? [];
export const isStartLine = (line: string) => START_LINES.some((form) => form.test(line));
export const isWrittenSetting = (line: string) =>
  SETTING.test(line) || line === DEFAULT_RIGHT || inboxKeyIn(line) !== undefined;

export const inboxBinding = (key: string, statusd: string) =>
  `bind-key ${key} display-popup -EE -w 80% ${quote(`${statusd} inbox`)}\n`;
export const inboxKeyIn = (text: string) =>
  /^bind-key (\w) display-popup -EE -w 80% '.*statusd(?:\.js)? inbox'\r?$/m.exec(text)?.[1];

export function withoutOldPreset(body: string): string {
  const all = statementsIn(body);
  const others = all.filter((one) => !OLD_PRESETS.includes(shortHash(one).slice(-8)));
  return all.length - others.length >= LEAST_OF_AN_OLD_PRESET ? others.join('') : body;
}

export const withoutStartLine = (body: string) =>
  statementsIn(body)
    .filter((line) => !isStartLine(line))
    .join('');

/** What the user wrote in the block. */
export const usersLines = (body: string) =>
  statementsIn(withoutStartLine(withoutOldPreset(body)))
    .filter((line) => !isWrittenSetting(line))
    .join('');
