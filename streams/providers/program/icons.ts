import { SHELL } from './name';

const TERMINAL = '\uf489';
const OTHER = '\uf013';

/** Nerd Font icons, each with the programs that it stands for. */
const ICONS: Readonly<Record<string, string>> = {
  '\ue62b': 'vi vim nvim view vimdiff',
  '\ue632': 'emacs emacsclient',
  '\uf044': 'nano hx helix micro kak',
  '\ue725': 'git lazygit tig gitui gh glab jj',
  '\ue718': 'node nodejs npm npx pnpm yarn bun deno vite vitest jest tsc next',
  '\ue73c': 'python ipython pytest pip uv uvicorn manage',
  '\ue7a8': 'cargo rustc',
  '\ue627': 'go',
  '\ue739': 'ruby irb rails bundle rake',
  '\ue738': 'java mvn gradle',
  '\uf0ad': 'make cmake ninja just gcc clang',
  '\uf308': 'docker podman lazydocker',
  '\u{f10fe}': 'kubectl k9s helm',
  '\u{f08c0}': 'ssh mosh mosh-client autossh',
  '\uf1c0': 'psql mysql sqlite redis-cli mongosh pgcli',
  '\uf0e4': 'top htop btop glances',
  '\uf02d': 'man less more bat',
  '\uf03a': 'tail journalctl watch',
  '\uf07b': 'ranger lf yazi nnn mc',
  '\u{f06a9}': 'claude codex gemini opencode aider',
  '\uf0e0': 'mutt neomutt aerc',
};

const BY_PROGRAM = new Map(
  Object.entries(ICONS).flatMap(([icon, programs]) =>
    programs.split(' ').map((one) => [one, icon] as const),
  ),
);

/** The icon of the first of these names that has one. `own` adds to the table, and `default` there is for any other. */
export function iconOf(
  names: readonly string[],
  own: Readonly<Record<string, string>> = {},
): string {
  const known = (name: string) => (Object.hasOwn(own, name) ? own[name] : BY_PROGRAM.get(name));
  const found = names.flatMap(
    (name) => known(name) ?? known(name.replace(/(?<![\d.])[\d.]+$/, '')) ?? [],
  );
  return found[0] ?? (names.some((name) => SHELL.test(name)) ? TERMINAL : (own.default ?? OTHER));
}
