/** awk's `printf` with one number, which is what tmux-cpu's format settings are written for. */
export function printf(format: string, number: number): string {
  return format.replace(
    /%(?:%|([-+ 0]*)(\d{0,2})(?:\.(\d?))?([dfgis]))/g,
    (_, flags: string = '', width: string = '', precision?: string, kind?: string) => {
      if (!kind) return '%';
      let text = String(Number(number.toPrecision(kind === 'g' ? Number(precision) || 6 : 6)));
      if (kind === 'f') text = number.toFixed(Number(precision ?? 6));
      if (kind === 'd' || kind === 'i') text = String(Math.trunc(number));
      if (number >= 0 && /[+ ]/.test(flags)) text = (flags.includes('+') ? '+' : ' ') + text;
      if (flags.includes('-')) return text.padEnd(Number(width));
      return text.padStart(Number(width), flags.includes('0') ? '0' : ' ');
    },
  );
}
