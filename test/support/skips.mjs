/** A reporter. Vitest's own gives only the number of the tests that were skipped. */
export default class Skips {
  onTestRunEnd(modules) {
    for (const test of modules.flatMap(({ children }) => [...children.allTests('skipped')])) {
      const { note } = test.result();
      if (note) console.log(`skipped, ${note}: ${test.fullName}`);
    }
  }
}
