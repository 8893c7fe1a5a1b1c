import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../e2e/support/sandbox.mjs';

test("GitHub's fixtures have the types of its OpenAPI description", () => {
  const program = ts.createProgram([join(ROOT, 'e2e/support/forges/github-fixtures.mjs')], {
    checkJs: true,
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
  });
  const errors = ts.getPreEmitDiagnostics(program);
  expect(
    errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});
