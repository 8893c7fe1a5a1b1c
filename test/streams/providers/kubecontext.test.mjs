import { expect, harness, soon, test } from '../../support/harness.mjs';

const context = (name, namespace) =>
  `contexts:\n- name: ${name}\n  context:\n    namespace: ${namespace}\n`;

test('the first file to name the context, and the first to define it, win; missing ones are skipped', async ({
  box,
}) => {
  const files = [
    box.path('missing'),
    box.write('a', `current-context: ""\n${context('007', 'first')}`),
    box.write('b', `current-context: 007\n${context('007', 'second')}`),
    box.write('c', 'current-context: late'),
  ];
  expect(
    await harness(box).values('kubecontext', { caller: { kubeconfig: `:${files.join(':')}` } }),
  ).toEqual({
    context: '007',
    namespace: 'first',
  });
});

test('~/.kube/config is watched as it appears, breaks and changes; its content never reaches an error', async ({
  box,
}) => {
  const samples = harness(box).follow('kubecontext');
  expect((await samples.settled()).values).toEqual({});
  box.write('home/.kube/config', '{"current-context": "json"}');
  await soon(() => samples.at(-1).values).toEqual({ context: 'json', namespace: 'default' });
  box.write('home/.kube/config', 'token: secret: x');
  await soon(() => samples.at(-1).error).toBe(`${box.path('home/.kube/config')}:1: not valid YAML`);
  box.write('home/.kube/config', '\ufeffcurrent-context: crlf\r\n');
  await soon(() => samples.at(-1).values.context).toBe('crlf');
});

test.for([
  ['a leading ---', `# made by a tool\n---\ncurrent-context: a\n${context('a', 'n')}---\n`, 'n'],
  ['null lists', 'current-context: a\ncontexts: null\nusers: ~\n', 'default'],
  ['a null namespace', `current-context: a\n${context('a', 'null')}`, 'default'],
  [
    'a merge key',
    'x: &x {namespace: n}\ncurrent-context: a\ncontexts:\n- name: a\n  context:\n    <<: *x\n',
    'n',
  ],
  ['UTF-16', Buffer.from(`\ufeffcurrent-context: a\r\n${context('a', 'é')}`, 'utf16le'), 'é'],
])('%s', async ([, content, namespace], { box }) => {
  const kubeconfig = box.write('config', content);
  expect(await harness(box).values('kubecontext', { caller: { kubeconfig } })).toEqual({
    context: 'a',
    namespace,
  });
});

test.for([
  [Buffer.from('a: b\nc: é', 'latin1'), ':2: this line is not valid UTF-8'],
  [Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]), ':1: this file is UTF-32'],
])('a wrong encoding is named, case %#', async ([content, words], { box }) => {
  const kubeconfig = box.write('config', content);
  expect(
    (await harness(box).follow('kubecontext', { caller: { kubeconfig } }).settled()).error,
  ).toContain(kubeconfig + words);
});
