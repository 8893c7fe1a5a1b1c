import { jobsIn } from '../../../tmux/demand/jobs';
import { findMentions } from '../../../tmux/demand/mentions';
import { FORMAT_OPTIONS } from '../../../tmux/demand/options';
import { expandEarly } from '../../tmux-conf/early';
import { asBytes, asText } from '../../tmux-conf/file';
import { optionsOf, type Conf } from '../../tmux-conf/read';
import { textOf, type Letter } from '../../tmux-conf/words';

/** A job as it is written in a config. */
export interface JobSite {
  command: string;
  option: string;
  first: Letter;
  last: Letter;
}

const OH_MY_TMUX_FORMAT = /^tmux_conf_theme_(status_(left|right)|window_status_(current_)?format)$/;
const isFormat = (name: string) =>
  FORMAT_OPTIONS.includes(name.replace(/\[\d+\]$/, '')) || OH_MY_TMUX_FORMAT.test(name);

/** The jobs in the formats, in the user options that they lead to, and in any other if they are `live`. */
export function placesIn(conf: Conf, live: ReadonlySet<string>): JobSite[] {
  const options = optionsOf(conf).filter(({ name }) => name.startsWith('@') || isFormat(name));
  const reached = new Set(findMentions(options, () => false).reached.map(({ name }) => name));
  return conf.settings.flatMap(({ name, flags, value }) => {
    const letters = flags.includes('F') ? expandEarly(value).kept : value;
    return jobsIn(textOf(letters)).flatMap(({ start, end, ...job }) => {
      const [first, last, command] = [letters[start], letters[end - 1], asText(job.command)];
      const counts = reached.has(name) || (name.startsWith('@') && live.has(command));
      return first && last && counts ? { command, option: name, first, last } : [];
    });
  });
}

/** The bytes that put `format` in a job's place. Undefined where the quoting allows no safe edit. */
export function spelling({ first, last }: JobSite, format: string): string | undefined {
  if (first.file !== last.file || first.word !== last.word) return undefined;
  const text = asBytes(first.isDoubled ? format.replaceAll('#', '##') : format);
  if (first.quote && first.quote === last.quote && !/['"\\$]/.test(text)) return text;
  if (first.isNested) return undefined;
  return `${first.quote}'${text.replaceAll("'", `'"'"'`)}'${last.quote}`;
}

/** Each file's bytes with its jobs replaced. Files that stay as they are, are left out. */
export function editedFiles(
  files: Conf['files'],
  places: readonly JobSite[],
  formatFor: (command: string) => string | undefined,
): Map<string, string> {
  const edited = new Map<string, string>();
  // A job in a variable may be used in several options.
  const distinct = new Map(
    places.map((place) => [`${place.first.from} ${place.first.file}`, place]),
  );
  for (const place of [...distinct.values()].sort((a, b) => b.first.from - a.first.from)) {
    const format = formatFor(place.command);
    const text = format === undefined ? undefined : spelling(place, format);
    const { file, from } = place.first;
    const bytes = edited.get(file) ?? files.get(file) ?? '';
    if (text !== undefined) {
      edited.set(file, bytes.slice(0, from) + text + bytes.slice(place.last.to));
    }
  }
  return edited;
}
