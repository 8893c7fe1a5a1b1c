import { filter, firstValueFrom, of, timeout } from 'rxjs';
import { placeOf } from '../../../streams/runtime/place';
import { NO_DATA } from '../../../streams/runtime/poll';
import { fieldSpans } from '../../../streams/runtime/segment';
import { Markup } from '../../../streams/text/markup';
import { plainText } from '../../../streams/text/spans';
import { paneId, text } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import { paneInRange } from '../click-ranges';
import type { FeatureContext, Screen } from '../feature';
import { clickOf, clickRangeOf, specOf, type PartSpec } from './part-spec';
import { listedParts } from './presets';
import { fieldsOf } from './provider-part';
import { segmentPartReader } from './segment-part';
import { withOutsideTextEscaped } from './tmux-parts';

const WAIT_MS = 1000;

/** What `statusd click` is to do. It has neither for a range that means nothing now. */
interface ClickAction {
  pane?: string;
  popup?: { command: string; variables: Record<string, string> };
}

/** The part's text and fields in a pane. */
async function variablesOf(
  spec: PartSpec,
  id: string,
  screen: Screen,
  { runtime }: FeatureContext,
): Promise<Record<string, string>> {
  if (spec.kind === 'mode') return {};
  if (spec.kind !== 'provider') {
    const [lines = []] = await screen.connection.send([
      ['display-message', '-p', '-t', id, withOutsideTextEscaped(spec.format)],
    ]);
    return { STATUSD_TEXT: Markup.parse(lines.join(' ')).plain() };
  }
  const view = await firstValueFrom(screen.view$);
  const pane = view.byId?.get(id);
  const { provider } = spec.source;
  const place = placeOf(provider, pane ? view.callerOf(pane) : {});
  const sample = await firstValueFrom(
    runtime.read({ name: provider.name, fields: fieldsOf(spec), place }).pipe(
      filter(({ loading }) => !loading),
      timeout({ first: WAIT_MS, with: () => of(NO_DATA) }),
    ),
  );
  const { spans } = segmentPartReader({ ...spec, form: 'part' }, 'plain')(sample);
  const fields = Object.keys(sample.values).map((field): [string, string] => [
    `STATUSD_FIELD_${field.toUpperCase().replace(/\W/g, '_')}`,
    plainText(fieldSpans(sample, field)),
  ]);
  return { ...Object.fromEntries(fields), STATUSD_TEXT: plainText(spans.slice(1)).trim() };
}

export const clickRequest = (context: FeatureContext) =>
  defineRequest(
    'click',
    { range: text, pane: paneId },
    async ({ range, pane }): Promise<ClickAction> => {
      const name = range.replace(/^statusd-/, '');
      if (paneInRange(name)) return { pane: paneInRange(name) };
      const [settings, screen] = await Promise.all([
        firstValueFrom(context.settings$),
        firstValueFrom(context.screen$),
      ]);
      if (!screen) return {};
      const { written } = await firstValueFrom(screen.demand$);
      const spec = listedParts(settings)
        .map((word) => specOf(word, { settings, written, catalog: context.catalog }))
        .find((one) => clickRangeOf(one) === name);
      const command = spec && clickOf(spec);
      if (!command) return {};
      const variables = { ...(await variablesOf(spec, pane, screen, context)), STATUSD_PANE: pane };
      return { popup: { command, variables } };
    },
  );
