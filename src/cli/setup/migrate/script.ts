import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { expandHome, type Environment } from '../../../../streams/system/directories';
import { attempt } from '../../../../streams/system/errors';
import { LIMITS } from '../../../../streams/limits';
import { Markup } from '../../../../streams/text/markup';
import { findOnPath } from '../../../tmux/link/server';
import type { Replacement } from './replacement';
import type { Outcome } from './trial';

const DIRECTORY = /#\{(?:q:)?pane_current_path\}/g;
const FROM_TMUX = /#[{DFHIPSTWh]/;
const ASKS_TMUX = /\btmux +(display|list-|ls\b)|pane_current_path|\bTMUX_PANE\b/;
const READS_FOLDER =
  /(?:^|[(`;|&]|\b(?:if|then|exec) )[ \t]{0,40}(?:git (?!-C|--git-dir)|pwd\b)|\$\{?PWD\b/m;
const FINDS_OWN_FOLDER = /\bcd [^\n&;]{1,200}(?:2>&1 )?(?:&&|;) ?pwd\b/g;
const ACTS =
  /continuum_save|resurrect|\btmux +(set|refresh|rename|source|run|send|select)|^(touch|rm|mv|kill) |[^&]&$|(^|[^2])>{1,2} ?[^\s&|'">]+( 2>&1)?$/;

export const hasSideEffect = (command: string) => ACTS.test(command.trim());

const takesValues = (command: string) =>
  FROM_TMUX.test(command.replace(DIRECTORY, '').replaceAll('##', ''));

/** Why a job is not even run. */
export function reasonNotToRun(command: string): string | undefined {
  if (hasSideEffect(command)) return 'it is there for what it does';
  return takesValues(command) || command.includes('\0') ? 'it takes values from tmux' : undefined;
}

/** The text of the files that the command names, which says what they depend on. */
function programText(command: string, env: Environment): string {
  const paths = (command.match(/[^\s"';|&()]+/g) ?? []).map((word) =>
    word.includes('/')
      ? expandHome(env, word.replace(/^\$\{?HOME\}?/, '~'))
      : (findOnPath(word, env) ?? ''),
  );
  const isScript = (path: string) => {
    const stats = /^\/(?!proc|sys|dev)/.test(path) ? attempt(() => statSync(path)) : undefined;
    return stats?.isFile() && stats.size < LIMITS.configBytes;
  };
  return paths
    .filter(isScript)
    .map((path) => attempt(() => readFileSync(path, 'latin1')) ?? '')
    .filter((text) => !text.includes('\0'))
    .join('\n');
}

/** Whether shell code looks at its working folder, without having chosen one. */
function usesFolder(code: string): boolean {
  const acts = code.replace(/^[ \t]*#.*/gm, '').replace(FINDS_OWN_FOLDER, '');
  return READS_FOLDER.test(acts) && !/\b(cd|pushd|chdir)\b/.test(acts);
}

/** Why a job that has run cannot become a script. `hasTime`: tmux fills the time into its command. */
export function reasonToStay(
  command: string,
  { text, ending }: Outcome,
  hasTime: boolean,
  env: Environment,
) {
  if (ending === 'missing') return 'its program was not found';
  if (ending === 'running' && !text) return 'it printed nothing in time';
  if (hasTime) return 'tmux fills the time into its command';
  const code = `${command.replace(DIRECTORY, '')}\n${programText(command, env)}`;
  if (ASKS_TMUX.test(code)) {
    return 'it asks tmux about the pane or client';
  }
  if (FROM_TMUX.test(text.replaceAll('##', ''))) return 'it prints a format';
  if (text.includes('#[') && !Markup.parse(text).plain()) {
    return 'it prints a style for what follows it';
  }
  const isRelative =
    (/^(\.\/|git (?!-C)|pwd\b)/.test(command.trim()) || usesFolder(code)) &&
    !command.match(DIRECTORY);
  return isRelative ? 'it depends on the folder that tmux was started in' : undefined;
}

/** The pane's directory becomes the script's own, in whichever quotes it stood. */
function inOwnDirectory(command: string): string {
  let quote = '';
  return command.replace(new RegExp(String.raw`\\.|["']|${DIRECTORY.source}`, 'g'), (token) => {
    if (token.startsWith('#')) return { "'": `'"$PWD"'`, '"': '${PWD}' }[quote] ?? '"$PWD"';
    if (token.length === 1 && (!quote || quote === token)) quote = quote ? '' : token;
    return token;
  });
}

/** A name for it: that of its script, or else of its first program. */
export function stemOf(command: string): string {
  const words = command
    .split(/[\s;|&()"']+/)
    .filter((word) => /^[\w~/$.{}-]+$/.test(word) && !word.startsWith('-'));
  const program =
    words.find((word) => !/^(cd|bash|sh|zsh|python3?|node|perl|ruby|exec|env)$/.test(word)) ?? '';
  return (
    /[a-z]\w{0,30}/.exec(
      basename(program)
        .toLowerCase()
        .replace(/\.\w+$/, '')
        .replaceAll('-', '_'),
    )?.[0] ?? 'job'
  );
}

export function asScript(
  job: string,
  name: string,
  { lines, ending }: Outcome,
  seconds: number,
): Replacement {
  const own = inOwnDirectory(job.trim());
  const plain = own.replace(/#([#,}])/g, '$1').replaceAll('%%', '%');
  const stream = ending === 'running';
  // tmux shows the last line, whatever the exit status.
  const whole = /#|;$/.test(plain) ? `${plain}\n` : plain;
  const once = lines > 1 ? `(${whole}) | tail -n 1` : `${whole}${whole === plain ? '; ' : ''}true`;
  const section = {
    command: stream ? plain : once,
    ...(stream ? { stream } : { interval: `${seconds}s` }),
    ...(own !== job.trim() && { scope: 'path' }),
    markup: true,
  };
  return { format: `#{@${name}}`, sections: { script: { [name]: section } } };
}
