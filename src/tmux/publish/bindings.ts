import { EVERYWHERE, placeName, placeOf, type Place } from '../../../streams/runtime/place';
import type { NameUse } from '../demand/mentions';
import type { Pane } from '../view/panes';
import type { View } from '../view/view';
import { GLOBAL } from './slots';
import type { Source } from '../demand/targets';

/** One target in one place, and where its text goes. */
export interface Binding<T extends Source> {
  target: T;
  place: Place;
  panes: string[];
  visible: boolean;
}

export function isShown(pane: Pane, { watched }: View, use?: NameUse): boolean {
  return (
    watched.has(pane.session) &&
    (pane.windowActive || (use?.allWindows ?? false)) &&
    (pane.active || (use?.allPanes ?? false))
  );
}

/**
 * Every pane gets its value, so that a window switch is right in the first frame; but only shown
 * panes count as visible, so the others follow file events and never poll. Visible ones come first.
 */
export function bind<T extends Source>(targets: readonly T[], view: View): Map<string, Binding<T>> {
  const bindings = new Map<string, Binding<T>>();
  for (const target of targets) {
    const add = (place: Place, pane: string, visible: boolean) => {
      const key = `${target.id} ${placeName(place)}`;
      const binding = bindings.get(key) ?? { target, place, panes: [], visible };
      binding.panes.push(pane);
      binding.visible ||= visible;
      bindings.set(key, binding);
    };
    if (target.scope === 'global') add(EVERYWHERE, GLOBAL, true);
    for (const pane of target.scope === 'global' ? [] : view.panes) {
      const place = placeOf(target, view.callerOf(pane));
      add(place, pane.id, isShown(pane, view, target.use));
      if (pane.id === view.lastUsed) add(place, GLOBAL, true);
    }
  }
  return new Map([...bindings].sort(([, a], [, b]) => Number(b.visible) - Number(a.visible)));
}
