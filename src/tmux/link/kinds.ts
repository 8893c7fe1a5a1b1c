import { isAtLeast } from './server';

/** `plain` and `control` have no session. `seat` is an attached control client. */
export type LinkKind = 'plain' | 'control' | 'seat';

export interface LinkPolicy {
  link: 'auto' | 'control' | 'plain';
  seat: 'auto' | 'guest' | 'own';
  park: boolean;
}

/** A version with no number may be of any age. The mend is older than the name `next-3.8`. */
const survivesControlClients = (version: string) => isAtLeast(version, 3, 8) === true;

export function chooseLink({ link, seat }: LinkPolicy, version: string): LinkKind {
  if (seat !== 'auto') return 'seat';
  if (link !== 'auto') return link;
  return survivesControlClients(version) ? 'control' : 'plain';
}

/** What a person must know if this link can crash this tmux. `forced`: they did not choose it. */
export function crashWarning(kind: LinkKind, version: string, forced: boolean): string | undefined {
  if (kind === 'plain' || survivesControlClients(version)) return undefined;
  const cure = forced
    ? 'mend that, or upgrade to tmux 3.8'
    : `remove ${kind === 'seat' ? 'seat' : 'link'} from the config`;
  return `tmux ${version} can crash when windows close while a control client is connected, as statusd's is now; ${cure}`;
}
