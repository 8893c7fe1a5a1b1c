import { Markup } from '../../../streams/text/markup';
import { replaceJobs } from '../../tmux/demand/jobs';
import type { TableSource } from '../../tmux/demand/tables';
import type { TabFacts } from '../../tmux/view/panes';
import { DOUBLE_HASHES, END_OF_VALUE, textOf, when, type Define } from './formats';
import { formatSource } from './pane-format';
import type { LineContext } from './published';
import { iconSource, smartNameSource } from './smart-names';
import type { TabKind } from './tab-layouts';
import { withOutsideTextEscaped } from './tmux-parts';

// What a tab says: as formats for tmux, and as text for the code that fits the tabs.

/** Icon plugins put colours in a window's name. Any other style there, such as a range, is text. */
const STYLE_WORD = '([fb]g=[a-zA-Z0-9#]+|default|none|bold|nobold|dim|italics)';
const STYLE = `[#][[]${STYLE_WORD}([, ]${STYLE_WORD})*`;
const STYLE_IN_NAME = new RegExp(`${STYLE}\\]`, 'g');
/** Doubles each `#`, and then undoes that in such styles. */
const STYLED_NAME = String.raw`#{${DOUBLE_HASHES};s/=[#]([#][0-9a-fA-F])/=\1/;s/[#](${STYLE}[]])/\1/:window_name}`;

/** Only tmux has a job's output, so it is assumed to be this wide. */
const JOB_STAND_IN = 'x'.repeat(10);

const withoutStyles = (name: string) => name.replace(STYLE_IN_NAME, '');
export const hasStyledName = ({ name }: TabFacts) => withoutStyles(name) !== name;

export interface TabNames {
  /** The format of a tab's icon and name, cut after this many cells. */
  format(kind: TabKind, cells: number, define: Define): string;
  /** That format may change the style. */
  hasStyles: boolean;
}

type TextOf = (source: TableSource<string>) => string | undefined;

/** The format in this variable. Unlike `textOf`, it does not count styles as text. */
function cutFormat(name: string, cells: number): string {
  if (cells === Infinity) return `#{T:${name}}${END_OF_VALUE}`;
  const cut = `#{T;=${cells}:${name}}`;
  return cut + when(`#{==:${cut},#{T:${name}}}`, END_OF_VALUE, '…');
}

export function tabNames({ settings: { tabs }, pieces }: LineContext) {
  const publish = (title: string, source: TableSource<string>) =>
    pieces.publishOnPanes(title, source, (sample) => Markup.text(source.reduce(sample)).source);
  const smart = tabs.names === 'smart' ? smartNameSource() : undefined;
  const icon = tabs.icons ? iconSource(tabs.programs) : undefined;
  const smartFormat = smart && publish('tab-name', smart);
  const iconFormat = icon ? publish('tab-icon', icon) : '';
  const texts = { other: tabs.text, current: tabs.current_text ?? tabs.text };

  function nameFormat(isStyled: boolean): string {
    const own = isStyled ? STYLED_NAME : textOf('window_name');
    return smartFormat
      ? when('#{automatic-rename}', when(smartFormat, smartFormat, own), own)
      : own;
  }
  const withName = (text: string) =>
    withOutsideTextEscaped(text, { window_name: nameFormat(true) });

  function measuring(text: string | undefined): TableSource<string> | undefined {
    if (text === undefined) return undefined;
    const source = formatSource(
      `#{T:${pieces.define(withName(replaceJobs(text, () => JOB_STAND_IN)))}}`,
    );
    return {
      ...source,
      reduce: ({ values }) =>
        typeof values.text === 'string'
          ? Markup.parse(values.text.replaceAll(END_OF_VALUE, '')).plain()
          : '',
    };
  }
  const other = measuring(texts.other);
  const current = texts.current === texts.other ? other : measuring(texts.current);

  return {
    sources: [...new Set([smart, icon, other, current])].filter((source) => source !== undefined),
    /** Finding the styles in a name costs tmux time at each redraw, so it is done only while some name has one. */
    formats: (isStyled: boolean): TabNames => ({
      hasStyles: isStyled || texts.current !== undefined,
      format(kind, cells, define) {
        const text = texts[kind === 'current' ? kind : 'other'];
        if (text !== undefined || isStyled || smart) {
          // A user's text is always in one option, where the names and jobs in it are found.
          const name =
            text === undefined ? define(nameFormat(isStyled)) : pieces.define(withName(text));
          return iconFormat + cutFormat(name, cells);
        }
        return iconFormat + textOf('window_name', cells);
      },
    }),
    textsOf(facts: TabFacts, textOf: TextOf) {
      const own = (facts.isAutomatic && smart && textOf(smart)) || withoutStyles(facts.name);
      return {
        name: (other && textOf(other)) ?? own,
        nameIfCurrent: (current && textOf(current)) ?? own,
        icon: (icon && textOf(icon)) ?? '',
      };
    },
  };
}
