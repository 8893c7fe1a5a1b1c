import { until } from '../until.mjs';

const RESULTS = { success: 1, failure: 2, cancelled: 3, skipped: 4 };

/** An Actions runner for one repository. It speaks the runner protocol, and runs nothing. */
export async function registerRunner(gitea, repository) {
  let headers = {};
  async function call(method, body) {
    const response = await fetch(`${gitea.url}/api/actions/runner.v1.RunnerService/${method}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method}: ${await response.text()}`);
    return response.json();
  }
  const { token } = await gitea.as('admin')(`GET ${repository}/actions/runners/registration-token`);
  const { runner } = await call('Register', { name: 'test', token, labels: ['any'] });
  headers = { 'x-runner-uuid': runner.uuid, 'x-runner-token': runner.token };
  return {
    /** Starts the oldest queued job, and gives a function that ends it. */
    async start() {
      const { id } = await until(async () => (await call('FetchTask', {})).task);
      return (result) => {
        const state = { id, result: RESULTS[result], stoppedAt: new Date().toISOString() };
        return call('UpdateTask', { state });
      };
    },
    async finish(...results) {
      for (const result of results) await (await this.start())(result);
    },
  };
}
