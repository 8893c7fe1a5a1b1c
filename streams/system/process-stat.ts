/** Some fields of `/proc/PID/stat`. They follow the program's name, which may hold spaces and `)`. */
export function parseStat(stat: string) {
  const [state, parent, group, , terminal, inFront] = stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ', 6);
  return { state, parent, group, terminal, inFront };
}
