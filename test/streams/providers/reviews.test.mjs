import { expect, harness, soon, test } from '../../support/harness.mjs';

const sections = (forge) =>
  ['github', 'gitlab', 'gitea']
    .map((kind) =>
      forge.section(kind, `token_env = "${kind}"`).replace('forge.example', `${kind}.example`),
    )
    .join('');

test('it adds up the hosts that have a token, and asks no other', async ({ box, forge }) => {
  Object.assign(box.env, { github: 'a', gitlab: 'b' });
  forge.reviews = 2;
  const { values, draw } = harness(box, { config: sections(forge) });
  const found = await values('reviews');
  expect(found).toEqual({ count: 4, url: `${forge.url}/pulls/review-requested` });
  expect(forge.requests).toHaveLength(2);
  expect([found, { count: 0 }].map((one) => draw('reviews', { values: one }).plain())).toEqual([
    '4 to review',
    '',
  ]);
});

test('a host that fails leaves the others, marked stale', async ({ box, forge }) => {
  Object.assign(box.env, { github: 'a', gitea: 'c' });
  forge.reviews = 3;
  forge.intercept = ({ pathname }) =>
    pathname.endsWith('graphql') ? [200, {}, { errors: [{ message: 'No' }] }] : undefined;
  expect(
    await harness(box, { config: sections(forge) })
      .follow('reviews')
      .settled(),
  ).toMatchObject({
    values: { count: 3 },
    stale: true,
    error: expect.stringContaining('it says: No'),
  });
});

test('it begins with a login', async ({ box, forge }) => {
  forge.reviews = 1;
  const samples = harness(box).follow('reviews');
  expect(await samples.settled()).toMatchObject({
    values: {},
    notes: [expect.stringContaining('no forge')],
  });
  box.write('home/.config/tea/config.yml', `logins:\n- url: ${forge.url}\n  token: t\n`);
  await soon(() => samples.at(-1).values.count).toBe(1);
});
