import type { Option } from './options';

/** A name where a format looks one up, after any modifiers; or the `#<@name>` spelling. */
const MENTION = /(?:#\{|[?:,]|#<)(@?[A-Za-z_][\w-]*)(?=[},>])/g;
const EXPANDED = /[{;][ET](?:;[^:{}]*)?:(@[\w-]+)\}/g;

/** How a name is used. */
export interface NameUse {
  /** It is drawn for windows other than the current one. */
  allWindows: boolean;
  /** It is drawn for panes other than the active one. */
  allPanes: boolean;
  /** A format expands its value again. */
  expanded: boolean;
}

export interface Mentions {
  uses: Map<string, NameUse>;
  /** The formats, and the user options that they lead to. */
  reached: Option[];
}

export const PLAIN_USE: NameUse = { allWindows: false, allPanes: false, expanded: false };

/** tmux draws these only because its own `status-format` names them. */
const IN_STATUS_FORMAT = /^(status-(left|right)|window-status)/;

/** Those that a theme's `status-format` does not name. They count only if a user option leads to them. */
function hiddenOptions(options: readonly Option[]): string[] {
  const lines = options.filter(({ name }) => name.startsWith('status-format'));
  const isDrawn = (name: string) => lines.some(({ value }) => value.includes(`${name}}`));
  const names = options.map(({ name }) => name).filter((name) => IN_STATUS_FORMAT.test(name));
  return lines.length > 0 ? names.filter((name) => !isDrawn(name)) : [];
}

/**
 * Every name in the formats, followed through user options as themes nest them. `alsoReads` gives
 * the options that a name depends on without naming them; a name that `isOurs` is not followed.
 */
export function findMentions(
  options: readonly Option[],
  isOurs: (name: string) => boolean,
  alsoReads: (name: string) => readonly string[] = () => [],
): Mentions {
  const hidden = hiddenOptions(options);
  const uses = new Map<string, NameUse>();
  const reached = new Set<Option>();
  const byName = new Map<string, Option[]>();
  for (const option of options) {
    byName.set(option.name, [...(byName.get(option.name) ?? []), option]);
  }

  function mention(name: string, use: NameUse) {
    const before = uses.get(name);
    const after = {
      allWindows: use.allWindows || (before?.allWindows ?? false),
      allPanes: use.allPanes || (before?.allPanes ?? false),
      expanded: use.expanded || (before?.expanded ?? false),
    };
    if (JSON.stringify(before) === JSON.stringify(after)) return;
    uses.set(name, after);
    for (const setting of alsoReads(name)) mention(setting, PLAIN_USE);
    if ((name.startsWith('@') && !isOurs(name)) || hidden.includes(name)) {
      for (const option of byName.get(name) ?? []) visit(option, after);
    }
  }

  function visit(option: Option, from: NameUse) {
    reached.add(option);
    const { name, value } = option;
    const allWindows = from.allWindows || name === 'window-status-format' || value.includes('#{W:');
    const allPanes = from.allPanes || name === 'pane-border-format' || value.includes('#{P:');
    const expanded = Array.from(value.matchAll(EXPANDED), (match) => match[1]);
    for (const [, found = ''] of value.matchAll(MENTION)) {
      mention(found, { allWindows, allPanes, expanded: expanded.includes(found) });
    }
  }

  for (const option of options) {
    if (!option.name.startsWith('@') && !hidden.includes(option.name)) visit(option, PLAIN_USE);
  }
  return { uses, reached: [...reached] };
}
