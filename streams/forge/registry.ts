import type { Forge } from './forge';
import { gitea } from './gitea/gitea';
import { github } from './github/github';
import { gitlab } from './gitlab/gitlab';

/** The first is the kind of a configured host that names none. */
export const FORGES: readonly [Forge, ...Forge[]] = [github, gitlab, gitea];
