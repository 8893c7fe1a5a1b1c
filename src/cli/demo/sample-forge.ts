import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export const SAMPLE_BRANCH = 'topic';
const PROJECT = 'demo/project';

const PULL = {
  number: 482,
  title: 'A sample pull request',
  html_url: `https://forge.example/${PROJECT}/pulls/482`,
  state: 'open',
  mergeable: true,
  head: { label: SAMPLE_BRANCH, sha: '', repo: { full_name: PROJECT } },
};
const STATUSES = ['lint', 'test'].map((context) => ({ context, status: 'success' }));

const ANSWERS: [RegExp, unknown][] = [
  [/\/status\?/, { statuses: STATUSES }],
  [/\/reviews\?/, [{ state: 'APPROVED' }]],
  [/\/pulls\?/, [PULL]],
  [/\/branches\//, { protected: false }],
  [/\/dependencies\?/, []],
];

/** A Gitea on loopback with made-up answers, so that the demo needs no network and no account. */
export async function startSampleForge() {
  const server = createServer(({ url = '' }, response) => {
    const body = ANSWERS.find(([path]) => path.test(url))?.[1] ?? {};
    response.writeHead(200, { 'x-total-count': 1 }).end(JSON.stringify(body));
  });
  server.on('connection', (socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    remote: `${origin}/${PROJECT}`,
    config: `[ci.hosts."${origin}"]\nkind = "gitea"\n`,
    setHead: (commit: string) => (PULL.head.sha = commit),
  };
}
