import fc from 'fast-check';
import { ruleApplier } from '../../../streams/runtime/rules';
import { plainText, span, withText } from '../../../streams/text/spans';
import { expect, harness, test } from '../../support/harness.mjs';

function applied(rules, text) {
  const { spans, level } = ruleApplier(rules)([span(text)]);
  return [plainText(spans), level];
}

test.for([
  [{ warn: 80, critical: 95 }, 'used 97%', ['used 97%', 'critical']],
  [{ warn: 80, critical: 95 }, 'sda1 80.5%', ['sda1 80.5%', 'warn']],
  [{ warn: 80 }, 'none', ['none', undefined]],
  [{ warn: 0, critical: -10 }, '-3°C', ['-3°C', 'warn']],
  [{ warn: 0, critical: -10 }, '5°C', ['5°C', undefined]],
  [
    { critical_match: 'prod', rename: { '^gke_.*_': '' } },
    'gke_prod_eu_shop',
    ['shop', 'critical'],
  ],
  [{ warn_match: '^stag', show: 'warn' }, 'staging', ['staging', 'warn']],
  [{ warn_match: '^stag', show: 'warn' }, 'dev', ['', undefined]],
  [{ max_length: 5 }, '漢字漢字', ['漢字…', undefined]],
])('%j on %j', ([rules, text, expected]) => expect(applied(rules, text)).toEqual(expected));

test('a pattern that takes too long is named, and not run again', () => {
  const apply = ruleApplier({ warn_match: '(a+)+$' });
  for (const text of [`${'a'.repeat(50)}b`, 'a']) {
    expect(() => apply([span(text)])).toThrow('the pattern "(a+)+$" took over 250 ms');
  }
});

test('the text that a rename leaves keeps its roles', () => {
  const spans = [span('feature/login'), span(' '), span('!2', 'critical')];
  expect(withText(spans, 'login !2')).toEqual([span('login'), ...spans.slice(1)]);
});

test('spans can be given any text', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '😀', '😁'), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(text, { minLength: 1, maxLength: 3 }), text, (pieces, next) => {
      expect(
        plainText(
          withText(
            pieces.map((one) => span(one)),
            next,
          ),
        ),
      ).toBe(next);
    }),
  );
});

test("a segment in the user's own line follows the rules too", ({ box }) => {
  const { draw } = harness(box, {
    config: '[kubecontext]\ncritical_match = "prod"\n[cpu]\nshow = "warn"',
  });
  expect(draw('kubecontext', { values: { context: 'prod', namespace: 'web' } }).source).toContain(
    'bg=colour160]prod',
  );
  expect([12, 80].map((usage) => draw('cpu', { values: { usage } }).plain())).toEqual([
    '',
    'CPU  80%',
  ]);
});
