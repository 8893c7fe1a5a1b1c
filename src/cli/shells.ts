export const SHELLS = ['bash', 'zsh', 'fish'] as const;

export function chooseShell(name: string | undefined): (typeof SHELLS)[number] {
  const shell = SHELLS.find((known) => known === name);
  if (!shell) throw new Error(`unknown shell "${name ?? ''}"; expected ${SHELLS.join(', ')}`);
  return shell;
}
