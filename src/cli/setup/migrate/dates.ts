import type { Candidate } from './replacement';

const DATE =
  /^(?:TZ=(["']?)([\w/+-]+)\1 +)?(?:\/(?:usr\/)?bin\/)?date( +(?:-u|--utc))?(?: +(\S.*))?$/;
const ARGUMENT =
  /^(?:\+'([^']*)'|'\+([^']*)'|\+"([^"$`\\]*)"|"\+([^"$`\\]*)"|\+((?:[^\s'"$`\\|;&<>]|\\ )*))$/;
/** What `date` prints with no format: in the C locale, and in the commonest others. */
const USUAL = [
  '%a %b %e %H:%M:%S %Z %Y',
  '%a %b %e %I:%M:%S %p %Z %Y',
  '%a %d %b %Y %r %Z',
  '%a %e %b %H:%M:%S %Z %Y',
];
const SHOWS_SECONDS = /%[-_0]?[ScrsTX]/;

function inZone(
  format: string,
  zone: string | undefined,
  taken: (name: string) => boolean,
): Candidate {
  // The job and its replacement are not drawn in the same instant.
  const slack = SHOWS_SECONDS.test(format) ? 1 : undefined;
  if (!zone) return { format: format.replace(/[,}]/g, '#$&'), slack };
  if (zone === 'UTC' && format === '%H:%M' && !taken('utc')) return { format: '#{@clock_utc}' };
  const stem = (zone.split('/').at(-1) ?? '').toLowerCase().replace(/[^a-z]/g, '') || 'zone';
  let name = stem === 'utc' ? 'utc2' : stem;
  for (let n = 2; taken(name); n++) name = `${stem}${n}`;
  return { format: `#{@clock_${name}}`, sections: { clock: { [name]: { zone, format } } }, slack };
}

/** tmux fills in `%H` before `date` sees it, so only `%%H` is in the zone that `date` is given. */
export function dateCandidates(command: string, taken: (name: string) => boolean): Candidate[] {
  const [whole, , named, utc, argument] = DATE.exec(command) ?? [];
  if (!whole) return [];
  const zone = utc ? 'UTC' : named;
  if (argument === undefined) return USUAL.map((format) => inZone(format, zone, taken));
  const [isPlain, ...spellings] = ARGUMENT.exec(argument) ?? [];
  const written = spellings.join('').replaceAll('\\ ', ' ');
  if (!isPlain) return [];
  if (!written.replaceAll('%%', '').includes('%')) {
    return [inZone(written.replaceAll('%%', '%'), zone, taken)];
  }
  if (zone && written.includes('%%')) return [];
  const note =
    zone && `this has always been local time; write %%H for ${zone}, or use a [clock] section`;
  return [{ ...inZone(written.replaceAll('%%', '%'), undefined, taken), note }];
}
