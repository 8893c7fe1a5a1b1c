import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/*
 * A model server for the three agents' protocols. The last keyword in the conversation, such as
 * DO_ASK, chooses a script, and the number of tool results after it chooses the step.
 */

const say = (text) => ({ text });
const run = (command, asks = false) => ({ tool: 'run', command, asks });
const SCRIPTS = {
  DO_ANSWER: [say('Here is the answer.')],
  DO_WRITE: [{ ...say('A paragraph.\n\n'), streams: true }],
  DO_SLEEP: [run('sleep 30'), say('Slept.')],
  DO_TOUCH: [run('touch made && sleep 6', true), say('Touched.')],
  DO_FAIL: [{ fails: true }],
  DO_STUMBLE: [{ ...run('sleep 1'), text: 'Let me look.' }, { fails: true }],
  DO_ASK: [{ tool: 'ask', question: 'Which colour?' }, say('Noted.')],
  DO_DELEGATE: [{ tool: 'delegate', task: 'SUB_SLEEP' }, say('Delegated.')],
  DO_ESCALATE: [{ tool: 'delegate', task: 'SUB_TOUCH' }, say('Delegated.')],
  SUB_SLEEP: [run('sleep 12'), say('Slept.')],
  SUB_TOUCH: [run('touch made', true), say('Touched.')],
};
const KEYWORD = new RegExp(Object.keys(SCRIPTS).join('|'), 'g');
const OPTIONS = ['Red', 'Blue'].map((label) => ({ label, description: label }));
const question = (step) => ({ header: 'Colour', question: step.question, options: OPTIONS });

const codex = {
  turns: ({ input }) =>
    input.map((item) => ({
      isResult: item.type === 'function_call_output',
      text: /^(user|agent_message)$/.test(item.role ?? item.type) ? JSON.stringify(item) : '',
    })),
  title: ({ text }, name) => text?.format && JSON.stringify({ title: name }),
  call: (step) =>
    ({
      run: {
        name: 'exec_command',
        arguments: {
          cmd: step.command,
          yield_time_ms: 30_000,
          ...(step.asks && { sandbox_permissions: 'require_escalated', justification: 'May I?' }),
        },
      },
      ask: {
        name: 'request_user_input',
        namespace: 'message_user',
        arguments: { questions: [{ id: 'colour', ...question(step) }] },
      },
      delegate: {
        name: 'spawn_agent',
        namespace: 'multi_agent_v1',
        arguments: { message: step.task },
      },
    })[step.tool],
  async reply(send, { id, step, pieces }) {
    send({ type: 'response.created', response: { id } });
    if (step.tool) {
      const call = codex.call(step);
      const item = { type: 'function_call', call_id: id, ...call };
      send({
        type: 'response.output_item.done',
        item: { ...item, arguments: JSON.stringify(call.arguments) },
      });
    } else {
      const item = { type: 'message', role: 'assistant', id, content: [] };
      send({ type: 'response.output_item.added', item });
      let text = '';
      for await (const delta of pieces) {
        send({ type: 'response.output_text.delta', delta });
        text += delta;
      }
      const content = [{ type: 'output_text', text }];
      send({ type: 'response.output_item.done', item: { ...item, content } });
    }
    const usage = { input_tokens: 1, output_tokens: 1, total_tokens: 2 };
    send({ type: 'response.completed', response: { id, usage } });
  },
};

const candidate = (part, finishReason) => ({
  candidates: [{ content: { role: 'model', parts: [part] }, finishReason }],
  usageMetadata: { promptTokenCount: 1, candidatesTokenCount: 1, totalTokenCount: 2 },
});

const gemini = {
  turns: ({ contents }) =>
    contents.flatMap(({ role, parts }) =>
      parts.map((part) => ({
        isResult: 'functionResponse' in part,
        text: (role === 'user' && part.text) || '',
      })),
    ),
  title: () => undefined,
  call: (step) =>
    ({
      run: { name: 'run_shell_command', args: { command: step.command } },
      ask: { name: 'ask_user', args: { questions: [{ type: 'choice', ...question(step) }] } },
      delegate: { name: 'invoke_agent', args: { agent_name: 'generalist', prompt: step.task } },
    })[step.tool],
  async reply(send, { step, pieces, request }) {
    const isSubAgent = JSON.stringify(request.tools ?? []).includes('"complete_task"');
    const finish = { name: 'complete_task', args: { result: { response: step.text } } };
    const functionCall = gemini.call(step) ?? (isSubAgent && finish);
    if (step.tool && step.text) send(candidate({ text: step.text }));
    if (functionCall) return send(candidate({ functionCall }, 'STOP'));
    for await (const text of pieces) send(candidate({ text }));
    send(candidate({ text: '' }, 'STOP'));
  },
};

const opencode = {
  turns: ({ messages }) =>
    messages.map(({ role, content }) => ({
      isResult: role === 'tool',
      text: role === 'user' ? JSON.stringify(content) : '',
    })),
  title: ({ tools }, name) => !tools?.length && name,
  call: (step) =>
    ({
      run: ['bash', { command: step.command, description: 'Run it' }],
      ask: ['question', { questions: [question(step)] }],
      delegate: ['task', { description: 'Help', prompt: step.task, subagent_type: 'general' }],
    })[step.tool],
  async reply(send, { id, step, pieces }) {
    const chunk = (delta, end) => send({ id, choices: [{ index: 0, delta, finish_reason: end }] });
    if (step.tool) {
      const [name, args] = opencode.call(step);
      const call = { name, arguments: JSON.stringify(args) };
      chunk({ tool_calls: [{ index: 0, id, type: 'function', function: call }] });
    } else {
      for await (const content of pieces) chunk({ content });
    }
    chunk({}, step.tool ? 'tool_calls' : 'stop');
    send('[DONE]');
  },
};

function protocolOf(url) {
  if (url.endsWith('/responses')) return codex;
  if (url.endsWith('/chat/completions')) return opencode;
  return url.includes(':streamGenerateContent') ? gemini : undefined;
}

export class Model {
  #held = new Map();
  #count = 0;

  /** The first reply to this keyword waits, or goes on streaming, until the result is called. */
  hold(keyword) {
    let release;
    const hold = { over: new Promise((done) => (release = done)), isOver: false };
    this.#held.set(keyword, hold);
    return () => {
      hold.isOver = true;
      release();
    };
  }

  async *#pieces({ text, streams }, hold, response) {
    yield text;
    // Gemini CLI stops an answer that repeats itself.
    while (streams && hold && !hold.isOver && !response.closed) {
      await sleep(500);
      yield `${randomUUID()}\n\n`;
    }
  }

  async #answer({ url }, request, response) {
    const protocol = protocolOf(url);
    if (!protocol) return response.end(JSON.stringify(candidate({ text: '{}' }, 'STOP')));
    const turns = protocol.turns(request);
    const at = turns.findLastIndex(({ text }) => text.match(KEYWORD));
    const keyword = turns[at]?.text.match(KEYWORD).at(-1) ?? 'DO_ANSWER';
    const results = turns.slice(at + 1).filter(({ isResult }) => isResult).length;
    const title = protocol.title(request, 'Mock task');
    const step = title ? say(title) : (SCRIPTS[keyword][results] ?? say('Finished.'));
    const hold = title || results > 0 ? undefined : this.#held.get(keyword);
    if (!step.streams) await hold?.over;
    if (step.fails) {
      response.writeHead(400, { 'content-type': 'application/json' });
      return response.end('{"error":{"message":"The model refused.","code":400}}');
    }
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const send = (event) =>
      response.write(`data: ${typeof event === 'string' ? event : JSON.stringify(event)}\n\n`);
    const pieces = this.#pieces(step, hold, response);
    await protocol.reply(send, { id: `id${++this.#count}`, step, pieces, request });
    response.end();
  }

  async listen() {
    this.server = createServer(async (incoming, response) => {
      const body = Buffer.concat(await incoming.toArray()).toString();
      if (body) await this.#answer(incoming, JSON.parse(body), response);
      else response.writeHead(404).end();
    });
    await new Promise((done) => this.server.listen(0, '127.0.0.1', done));
    this.url = `http://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  close() {
    this.server.close();
    this.server.closeAllConnections();
  }
}
