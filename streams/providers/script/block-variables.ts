import type { Values } from '../../runtime/provider';
import { fieldSpans } from '../../runtime/segment';
import type { Environment } from '../../system/directories';
import { plainText } from '../../text/spans';

const LONGEST_VARIABLE = 1000;
const MOST_VARIABLES = 100;
/** Output may come from a server, so it must not set a variable such as PATH or https_proxy. */
const OWN_NAME = /^(?!level$|\w*_proxy$)(?:_\w{1,64}|[a-z][a-z\d_]{0,64})$/;

/** i3blocks gives a script its name and interval, and what it printed last. Some keep their state there. */
export function blockVariables(
  name: string,
  intervalMs: number,
  last: Values,
  inherited: Environment,
): Environment {
  const interval = `${Math.ceil(intervalMs / 1000)}`;
  const printed = Object.keys(last)
    .filter((key) => OWN_NAME.test(key) && !(key in inherited) && last[key] !== null)
    .slice(0, MOST_VARIABLES)
    .map((key): [string, string] => [
      key,
      plainText(fieldSpans({ values: last }, key)).slice(0, LONGEST_VARIABLE),
    ]);
  return {
    name,
    interval,
    ...Object.fromEntries(printed),
    BLOCK_NAME: name,
    BLOCK_INTERVAL: interval,
  };
}
