import { asBytes } from '../tmux-conf/file';

const HEADING = '// Marks the tmux pane of opencode. Written by `statusd setup --agent opencode`.';

/** It sums up all sessions, since a sub-agent has one of its own, and reports as other agents' hooks do. */
const BODY = `
export const Statusd = async () => {
  // A server's clients are in other panes.
  if (!process.env.TMUX || ['serve', 'web', 'acp'].includes(process.argv[2])) return {};
  const busy = new Set();
  const children = new Set();
  let ending = ['Stop'];
  let queue = Promise.resolve();

  function report(name, input) {
    const run = (done) => {
      const options = { stdio: ['pipe', 'ignore', 'ignore'], timeout: 10000 };
      const child = spawn(STATUSD, ['mark', 'hook', 'opencode', name], options);
      child.on('error', done).on('close', done);
      child.stdin.on('error', done).end(JSON.stringify(input ?? {}));
    };
    queue = queue.then(() => new Promise(run)).catch(() => {});
  }

  function onEvent(type, { sessionID, id, requestID, info, status, error, ...rest }) {
    const isMain = !children.has(sessionID);
    if (type === 'session.created' && info?.parentID) children.add(info.id);
    else if (type === 'session.error' && isMain) {
      const isAbort = error?.name === 'MessageAbortedError';
      ending = [isAbort ? 'Interrupt' : 'StopFailure', { error: error?.data?.message }];
    } else if (type === 'session.status' && status?.type !== 'idle') {
      if (busy.size === 0) report('UserPromptSubmit');
      if (isMain) ending = ['Stop'];
      busy.add(sessionID);
    } else if (type === 'session.status') {
      if (busy.delete(sessionID) && busy.size === 0) report(...ending);
    } else if (/^(permission|question)\\.asked$/.test(type)) {
      const command = rest.metadata?.command ?? [rest.permission, ...(rest.patterns ?? [])].join(' ');
      report('PermissionRequest', { request_id: id, tool_input: { command, questions: rest.questions } });
    } else if (/^(permission|question)\\.(replied|rejected)$/.test(type)) {
      if (rest.reply === 'reject' || type.endsWith('rejected')) ending = ['Interrupt'];
      report('PostToolUse', { request_id: requestID });
    }
  }

  report('SessionStart');
  return {
    event: async ({ event }) => onEvent(event.type, event.properties ?? {}),
    'chat.message': async ({ sessionID }, { parts }) => {
      if (children.has(sessionID)) return;
      report('UserPromptSubmit', { prompt: parts.find((part) => part.type === 'text')?.text });
      busy.add(sessionID);
    },
    dispose: () => queue,
  };
};
`;

/** The plugin's file. One that statusd did not write is not replaced. */
export function opencodePlugin(source: string | undefined, program: string): string {
  if (source?.trim() && !source.startsWith(HEADING)) {
    throw new Error('expected a file that statusd wrote, or none');
  }
  const constant = `const STATUSD = ${asBytes(JSON.stringify(program))};`;
  return `${HEADING}\nimport { spawn } from 'node:child_process';\n\n${constant}\n${BODY}`;
}

export const withoutPlugin = (source: string) => (source.startsWith(HEADING) ? undefined : source);
