import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hookCommand, withHooks, withoutHooks } from '../../../../src/cli/setup/agent-hooks';

const COMMANDS = { Stop: hookCommand('statusd', 'done'), Start: hookCommand("~/'a b'", 'working') };
const HOOKS = Object.entries(COMMANDS).map(([event, command]) => ({ event, command }));
const group = (...commands) => ({
  hooks: commands.map((command) => ({ type: 'command', command })),
});

test("the hooks are added to the user's, and removing them gives back every byte", () => {
  const settings = fc.record(
    {
      model: fc.jsonValue({ maxDepth: 2 }),
      hooks: fc.constant({ Stop: [group('say done')] }),
      last: fc.string(),
    },
    { requiredKeys: ['last'] },
  );
  fc.assert(
    fc.property(
      settings,
      fc.constantFrom('', '  ', '\t'),
      fc.constantFrom('\n', '\r\n'),
      (value, indent, newline) => {
        const before = JSON.stringify(value, null, indent).replaceAll('\n', newline);
        const after = withHooks(before, HOOKS);
        const hooks = {
          Stop: [...(value.hooks?.Stop ?? []), group(COMMANDS.Stop)],
          Start: [group(COMMANDS.Start)],
        };
        expect(JSON.parse(after)).toEqual({ ...JSON.parse(before), hooks });
        expect(withHooks(after, HOOKS)).toBe(after);
        expect(withoutHooks(after)).toBe(before);
      },
    ),
  );
});

test('comments stay where they are', () => {
  const before = '// mine\n{\n  /* "hooks": { */\n  "url": "http://a", "n": 1.50 // why\n}\n';
  const after = withHooks(before, HOOKS);
  expect(after).toContain('"n": 1.50, // why\n  "hooks": {\n    "Stop": [\n');
  expect(withoutHooks(after)).toBe(before);
});

test("an earlier recipe and a hook with an old path are replaced; the user's own use of mark is not", () => {
  const own = 'statusd mark done mine';
  const hooks = {
    Notification: [
      { matcher: 'permission_prompt', ...group('statusd mark waiting --pid $PPID || true') },
    ],
    Stop: [group(hookCommand('/old/statusd', 'done'), own)],
  };
  expect(JSON.parse(withHooks(JSON.stringify({ hooks }), HOOKS)).hooks).toEqual({
    Stop: [group(own), group(COMMANDS.Stop)],
    Start: [group(COMMANDS.Start)],
  });
});

test.for([
  ['{\n"a": 1,\n}', 'line 3: expected text in double quotes'],
  ['{\n"a": 1\n"b": 2}', 'line 3: expected "," or "}"'],
  ['{"a": tru}', 'line 1: expected a value'],
  ['{} {}', 'expected the end of the file'],
  ['[]', 'expected the file to be an object'],
  ['{"hooks": {"Stop": "x"}}', 'expected "hooks.Stop" to be an array'],
])('%j is refused', ([text, message]) => {
  expect(() => withHooks(text, HOOKS)).toThrow(message);
});
