import { basename } from 'node:path';

export const SHELL = /^-?((ba|da|z|k|fi|a|t?c)?sh|nu|pwsh|elvish|xonsh)$/;
/** Programs that run another, whose name says more. */
export const RUNNER =
  /^(node(js)?|bun|deno|npm|npx|(python|pypy|ruby|perl|php|lua)[\d.]*|sudo|doas|env)$/i;

/** Flags whose value is the next word, and flags after which comes code instead of a file. */
const TAKES_VALUE = /^(-r|--require|--import|--loader|-u|-W|-X|-I)$/;
const TAKES_CODE = /^(-c|-e|-p|--eval|--print)$/;
const SUBCOMMAND = /^(run|run-script|exec|x)$/;
const PACKAGE = /^(?:@[^/]+\/)?(\w[^/@]*)/;

/** `/usr/bin/gemini`, `gemini.js` and `node_modules/@google/gemini-cli/dist/index.js` are all `gemini`. */
function nameOfScript(path: string): string {
  const inPackage = /^@|node_modules\/(?!\.bin\/)/.test(path)
    ? PACKAGE.exec(path.split('node_modules/').at(-1) ?? '')?.[1]
    : undefined;
  const name = inPackage ?? basename(path).replace(/\.([cm]?[jt]s|py|rb|pl|php|lua)$|@[\w.]+$/, '');
  return name.replace(/-(cli|code)$/, '');
}

/** The program behind an interpreter's command line: `python -m pytest` gives `pytest`. */
export function programIn(commandLine: readonly string[]): string {
  // npm, among others, puts its whole command line in the first word.
  const [first = '', ...rest] = commandLine[0]?.startsWith('npm ')
    ? commandLine[0].split(' ')
    : commandLine;
  const runner = basename(first);
  if (!RUNNER.test(runner)) return runner.replace(/^-/, '');
  const isSudo = /^(sudo|doas|env)$/.test(runner);
  for (let i = 0; i < rest.length; i++) {
    const word = rest[i] ?? '';
    if (word === '-m') return rest[i + 1] ?? runner;
    if (TAKES_CODE.test(word) && !isSudo) break;
    if (TAKES_VALUE.test(word) && (word !== '-u' || isSudo)) i++;
    else if (!word || word.startsWith('-') || word.includes('=') || SUBCOMMAND.test(word)) continue;
    else if (isSudo) return programIn(rest.slice(i));
    else return runner === 'npm' && rest[0] !== 'exec' ? `npm ${word}` : nameOfScript(word);
  }
  return runner;
}
