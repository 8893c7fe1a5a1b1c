import type { ConfiguredProvider } from '../../../streams/runtime/catalog';

/**
 * The order of each built-in provider's fields in whole-provider output. Scripts read CSV and TSV
 * by position, so add a new field at the end of its line, and never reorder one.
 */
export const COLUMNS: Readonly<Record<string, string>> = {
  cpu: 'bar color cores graph temp usage process_average',
  memory: 'bar percent swap_percent total used',
  load: 'load1 load15 load5',
  battery: 'charging percent remaining state status time_remaining_secs watts',
  network: 'down interface ip online ssid up vpn vpn_name',
  disk: 'free percent total',
  gpu: 'memory_percent temp usage',
  uptime: 'days hours minutes seconds uptime',
  hostname: 'hostname short',
  kubecontext: 'context namespace',
  git: 'added ahead behind branch commit conflicts deleted detached dirty rebasing root short staged stash state step tag unstaged untracked upstream',
  ci: 'commit failed passed pending state status total url',
  pr: 'conflicts number review state threads title url mergeable blocked_by ready',
  reviews: 'count url',
  mark: 'icon state text window progress age',
  marks: 'done failed total waiting working ended',
  ssh: 'host user',
  program: 'name command',
  vpn: 'name',
  aws: 'profile region',
  gcloud: 'project',
  python: 'venv',
  terraform: 'workspace',
  docker: 'context',
  user: 'name uid',
  kernel: 'release',
  connection: 'name type interface',
  weather: 'temperature unit condition sign day place credit',
};

/** The listed fields first, then any others by name, such as a script's fields or the clocks. */
export function inColumnOrder(
  { provider, origin }: ConfiguredProvider,
  fields: readonly string[],
): string[] {
  const listed = (origin === 'builtin' ? COLUMNS[provider.name] : undefined)?.split(' ') ?? [];
  return [
    ...listed.filter((field) => fields.includes(field)),
    ...fields.filter((field) => !listed.includes(field)).sort(),
  ];
}
