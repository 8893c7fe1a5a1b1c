import type { ProviderText } from './built-in/value';
import type { Input } from './on-change/input';
import type { OnChange } from './on-change/on-change';
import type { Setting } from '../../../streams/placeholders/placeholder';

/** What is known about one script of a plugin or theme. */
export type Knowledge =
  /** A provider's values give its text. */
  | ProviderText
  /** A tmux format gives its text. */
  | { format: string }
  /** Its text depends only on these inputs. */
  | (Partial<Pick<OnChange, 'reason' | 'keys' | 'inPane'>> & {
      inputs: readonly Input[];
      mustBeEmpty?: boolean;
    });

/** Undefined where a setting asks for something that only the script can do. */
export type KnownScript = (setting: Setting) => Knowledge | undefined;

export interface KnownScripts {
  /** Finds the name of one of its `scripts` in a job's command. */
  job: RegExp;
  /** What the names of its options begin with. */
  prefix: string;
  scripts: Readonly<Record<string, KnownScript>>;
}
