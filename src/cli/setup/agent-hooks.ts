import { appendChild, member, parseTree, removeChild, type Node } from './json-text';

/** An agent takes a hook's output and status as instructions, so there is neither. */
export const hookCommand = (program: string, mark: string, otherwise = 'true') =>
  `test -n "$TMUX" && ${program} mark ${mark} >/dev/null 2>&1 || ${otherwise}`;

export interface Hook {
  event: string;
  /** The only tool that it is for. */
  matcher?: string;
  command: string;
  /** Further keys of its entry. */
  more?: object;
}

const OURS =
  /(?:^|; )test -n "\$TMUX" && .+ mark [\w $-]+ >\/dev\/null 2>&1 \|\| (?:true|cat >\/dev\/null)$/;
/** What the manual once told users to paste. */
const PASTED = /^statusd mark (?:working|waiting|done)(?: --pid \$PPID)? \|\| true$/;

function expect(node: Node | undefined, kind: Node['kind'], name: string): Node | undefined {
  if (node && node.kind !== kind) throw new Error(`expected ${name} to be an ${kind}`);
  return node;
}

/** Each hook's command and event, with the nodes from the file's root down to it. */
function hooksIn(source: string) {
  const root = parseTree(source);
  const hooks = expect(member(expect(root, 'object', 'the file'), 'hooks'), 'object', '"hooks"');
  return (hooks?.children ?? []).flatMap((event) =>
    event.children.flatMap((group) => {
      const list = member(group, 'hooks');
      if (!hooks || !list) return [];
      return list.children.map((hook) => ({
        event: event.key ?? '',
        command: member(hook, 'command')?.text ?? '',
        path: [root, hooks, event, group, list, hook] as const,
      }));
    }),
  );
}

/** Removes hooks, and whatever held nothing else. */
function without(source: string, isUnwanted: (event: string, command: string) => boolean): string {
  const found = hooksIn(source).find(({ event, command }) => isUnwanted(event, command));
  if (!found) return source;
  const [root, hooks, event, group, list, hook] = found.path;
  const steps = [
    [list, hook],
    [event, group],
    [hooks, event],
  ] as const;
  const [parent, child] = steps.find(([{ children }]) => children.length > 1) ?? [root, hooks];
  return without(removeChild(source, parent, child), isUnwanted);
}

function withHook(source: string, { event, matcher, command, more }: Hook): string {
  const group = { ...(matcher && { matcher }), hooks: [{ ...more, type: 'command', command }] };
  const root = parseTree(source);
  const hooks = member(root, 'hooks');
  const groups = expect(member(hooks, event), 'array', `"hooks.${event}"`);
  if (groups) return appendChild(source, groups, undefined, group);
  return hooks
    ? appendChild(source, hooks, event, [group])
    : appendChild(source, root, 'hooks', { [event]: [group] });
}

/** The settings with these hooks, in place of statusd's earlier ones. */
export function withHooks(source: string, hooks: readonly Hook[]): string {
  const isAmong = (all: readonly Hook[], event: string, command: string) =>
    all.some((hook) => hook.event === event && hook.command === command);
  const isOutdated = (event: string, command: string) =>
    PASTED.test(command) || (OURS.test(command) && !isAmong(hooks, event, command));
  return hooks.reduce(
    (text, hook) =>
      isAmong(hooksIn(text), hook.event, hook.command) ? text : withHook(text, hook),
    without(source, isOutdated),
  );
}

export const withoutHooks = (source: string) => without(source, (_, command) => OURS.test(command));
