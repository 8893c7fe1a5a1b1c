/** A `#()` job: its command, and where the whole of it stands in a format. */
export interface JobSpan {
  command: string;
  start: number;
  end: number;
}

/** As tmux finds them: it counts brackets, and knows nothing of the shell's quotes. */
export function jobsIn(format: string): JobSpan[] {
  const jobs: JobSpan[] = [];
  for (let start = format.indexOf('#'); start >= 0;) {
    let end = start + 2;
    if (format[start + 1] === '(') {
      for (let depth = 1; depth > 0; end++) {
        if (end >= format.length) return jobs;
        depth += Number(format[end] === '(') - Number(format[end] === ')');
      }
      jobs.push({ command: format.slice(start + 2, end - 1), start, end });
    }
    start = format.indexOf('#', end);
  }
  return jobs;
}

/** Jobs for which there is no replacement stay. */
export function replaceJobs(
  format: string,
  replacement: (command: string) => string | undefined,
): string {
  return jobsIn(format).reduceRight(
    (text, { command, start, end }) =>
      text.slice(0, start) + (replacement(command) ?? text.slice(start, end)) + text.slice(end),
    format,
  );
}

/** The index just after the bracket that closes the one at `open`. */
function closeOf(text: string, open: number): number {
  const [opening, closing] = text[open] === '(' ? ['(', ')'] : ['#{', '}'];
  let depth = 1;
  for (let at = open + 1; at < text.length; at++) {
    if (text.startsWith(opening, at)) depth++;
    else if (closing === '}' && text[at] === '#') at++;
    else if (text[at] === closing && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Splits a format into runs of text, each `#{…}`, each `#(…)`, and each other `#` with the character after it. */
export function splitFormat(format: string): string[] {
  const pieces: string[] = [];
  for (let at = 0, end; at < format.length; at = end) {
    if (format[at] !== '#') end = `${format}#`.indexOf('#', at);
    else end = /[{(]/.test(format.charAt(at + 1)) ? closeOf(format, at + 1) : at + 2;
    pieces.push(format.slice(at, end));
  }
  return pieces;
}
