import { TEA_CONFIG } from '../../../e2e/support/macos.mjs';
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
  expect(found).toMatchObject({ count: 4, url: `${forge.url}/pulls/review-requested` });
  expect(forge.requests.filter(({ path }) => path.startsWith('/api/v1'))).toEqual([]);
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
    notes: [expect.stringContaining('not signed in to any forge')],
  });
  box.write(TEA_CONFIG, `logins:\n- url: ${forge.url}\n  token: t\n`);
  await soon(() => samples.at(-1).values.count).toBe(1);
});

test('on GitLab, the count and the link both leave out what the user has approved', async ({
  box,
  forge,
}) => {
  box.env.gitlab = 'b';
  forge.reviews = 2;
  forge.pull('o/r', 1, { reviews: [{ by: 1, state: 'APPROVED' }] });
  forge.pull('o/r', 2, { reviews: [{ by: 2, state: 'APPROVED' }] });
  const { count, url } = await harness(box, { config: sections(forge) }).values('reviews');
  expect([count, decodeURIComponent(url)]).toEqual([
    1,
    `${forge.url}/dashboard/merge_requests?reviewer_username=user1&not[approved_by_usernames][]=user1`,
  ]);
});

test.for(['github', 'gitlab', 'gitea'])(
  'on %s, the first 20 are listed',
  async (kind, { box, forge }) => {
    box.env[kind] = 'token';
    forge.reviews = 21;
    const { count, pulls } = await harness(box, { config: sections(forge) }).values('reviews');
    expect([count, pulls.length]).toEqual([21, 20]);
    expect(pulls[1]).toEqual({
      repository: 'o/r',
      number: 2,
      title: 'Change 2',
      url: expect.stringMatching(/^http.*\/2$/),
      openedAt: forge.reviewsOpenedAt,
    });
  },
);
