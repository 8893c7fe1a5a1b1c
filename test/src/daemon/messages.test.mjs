import { BehaviorSubject, NEVER, Subject } from 'rxjs';
import { expect, test } from 'vitest';
import { showMessages } from '../../../src/daemon/messages';

test("a hook's error is shown at the next attach, also from the same terminal", () => {
  const sent = [];
  const connection = { send: async ([command]) => sent.push(command.join(' ')) };
  const attached = { connection, clients: [{ name: '/dev/pts/1', pane: '%1' }] };
  const [attached$, errors$] = [new BehaviorSubject(attached), new Subject()];
  const subscription = showMessages(attached$, NEVER, errors$).subscribe();
  errors$.next(['(null):0: broken']);
  attached$.next({ ...attached });
  attached$.next(undefined);
  expect(sent).toEqual([]);
  attached$.next(attached);
  expect(sent).toEqual([expect.stringMatching(/-t %1 .*broken/)]);
  subscription.unsubscribe();
});
