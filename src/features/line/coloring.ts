import { LEVEL_COLORS } from '../../../streams/runtime/segment';
import { legible } from '../../../streams/text/colors';
import type { Coloring } from '../../tmux/demand/targets';
import { colorIn, filled, LEAST_CONTRAST, type Palette } from './palette';

/** Gives segments the palette's colours, on a background that need not be the palette's. */
export function coloringOf(palette: Palette, background: string): Coloring {
  // No colour of a palette can be read on a bright colour of the terminal's, such as tmux's green.
  const isBright = /green|yellow|cyan|white|red|magenta|blue/.test(background);
  const text = (color: string) =>
    isBright ? '' : `fg=${legible(colorIn(palette, color), [background], LEAST_CONTRAST.text)}`;
  return {
    id: JSON.stringify([palette, background]),
    badge: (level) => filled(palette, LEVEL_COLORS[level]),
    restyle(style) {
      return style.replace(/\bfg=(red|yellow|green|blue|magenta|cyan)\b/g, (own, color: string) => {
        const isState = Object.values<string>(LEVEL_COLORS).includes(color);
        return text(color) || (isState ? own : '');
      });
    },
  };
}
