import type { Catalog } from '../../../streams/runtime/catalog';
import { contrast } from '../../../streams/text/colors';
import { replaceJobs } from '../../tmux/demand/jobs';
import { globalValue, type Option } from '../../tmux/demand/options';
import { runTmux, type Server } from '../../tmux/link/server';
import { fail, type Finding } from './finding';

/** Below this, text is hard to make out at all. */
const LEAST_CONTRAST = 2;
const STYLE_OR_MARKER = /##|#\[([^[\]]*)\]|<statusd (@[\w-]+)>/g;

interface Colors {
  fg: string;
  bg: string;
}

function withStyle(colors: Colors, style: string, usual: Colors): Colors {
  return style
    .toLowerCase()
    .split(/[\s,]+/)
    .reduce((sofar, word) => {
      const [key, color = ''] = word.split('=');
      if (key === 'default') return usual;
      if (key !== 'fg' && key !== 'bg') return sofar;
      return { ...sofar, [key]: color === 'default' ? usual[key] : color };
    }, colors);
}

/** The colours in force at each marker. The first style is the line's own. */
function colorsAtMarkers(expanded: string): [string, Colors][] {
  let colors: Colors = { fg: 'default', bg: 'default' };
  let usual: Colors | undefined;
  const found: [string, Colors][] = [];
  for (const [, style, name] of expanded.matchAll(STYLE_OR_MARKER)) {
    if (name) found.push([name, colors]);
    if (style !== undefined) colors = withStyle(colors, style, usual ?? colors);
    usual ??= colors;
  }
  return found;
}

/** A value has the style that the text before it leaves. Some themes' modules leave dark on dark. */
export async function checkLegibility(
  server: Server,
  options: readonly Option[],
  catalog: Catalog,
  side: 'left' | 'right',
): Promise<Finding[]> {
  const option = `status-${side}`;
  const isOurs = (name: string) => catalog.parseOption(name.slice(1)) !== undefined;
  const marked = replaceJobs(globalValue(options, option) ?? '', () => '')
    .replace(/#\[[^[\]]*\]|#\{(@[\w-]+)\}/g, (whole, name?: string) =>
      name && isOurs(name) ? `<statusd ${name}>` : whole,
    )
    // So that a value which is empty just now is checked too.
    .replace(/#\{\?(@[\w-]+),/g, (whole, name: string) => (isOurs(name) ? '#{?pid,' : whole));
  const overrides = ['fg', 'bg'].map(
    (key) => `#{?#{==:#{status-${key}},default},,${key}=#{status-${key}}}`,
  );
  const format = `#[#{E:status-style} ${overrides.join(' ')}]#[#{E:${option}-style}]${marked}`;
  const { stdout } = await runTmux(server, [['display-message', '-p', format]]);
  return colorsAtMarkers(stdout)
    .filter(
      ([, { fg, bg }]) =>
        (contrast(fg, bg) ?? (fg === bg && fg !== 'default' ? 1 : Infinity)) < LEAST_CONTRAST,
    )
    .map(([name, { fg, bg }]) =>
      fail(
        'colours',
        `#{${name}} in ${option} is drawn in ${fg} on ${bg}, colours left over from the text before it; write #[default]#{${name}}`,
      ),
    );
}
