import { until } from '../until.mjs';
import { registerRunner } from './runner.mjs';

let projects = 0;

const workflowOn = (events) =>
  `name: ci\non: ${events}\njobs:\n  test:\n    runs-on: any\n    steps:\n      - run: "true"\n`;

/**
 * A repository of the organisation `acme`, and a clone of it on the pushed branch `topic`. statusd
 * is signed in as `user`. `workflows` gives the events of each file; all have the same names inside.
 */
export async function createProject(gitea, box, { user = 'owner', workflows = {} } = {}) {
  const [owner, dev] = [gitea.as('owner'), gitea.as('dev')];
  const name = `r${++projects}`;
  const api = `/repos/acme/${name}`;
  await owner('POST /orgs/acme/repos', { name });
  const remote = `${gitea.url.replace('//', `//dev:${gitea.tokens.dev}@`)}/acme/${name}.git`;
  const cwd = box.repo('repo', { remote });
  const git = (...args) => box.git(cwd, ...args);
  const files = Object.entries(workflows).map(([file, events]) => [
    `.gitea/workflows/${file}`,
    workflowOn(events),
  ]);
  git('switch', '-c', 'topic');
  box.commit(cwd, { 'topic.txt': 'topic\n', ...Object.fromEntries(files) });
  git('push', 'origin', 'main', 'topic');
  // Gitea handles a push in the background.
  await until(() => owner(`GET ${api}/branches/topic`));
  await until(() => owner(`GET ${api}/branches/main`));

  const head = () => git('rev-parse', 'HEAD');
  const statusd = (...args) => box.statusd(args, { cwd });
  async function json(command) {
    const { stdout, stderr } = await statusd(command, '--json');
    if (!stdout) throw new Error(stderr);
    return JSON.parse(stdout);
  }
  const project = {
    api,
    cwd,
    git,
    head,
    statusd,
    owner,
    dev,
    signIn(who) {
      box.env.TOKEN = gitea.tokens[who] ?? '';
    },
    ci: () => json('ci'),
    pr: () => json('pr'),
    runner: () => registerRunner(gitea, api),
    protect: (rule) =>
      owner(`POST ${api}/branch_protections`, { rule_name: 'main', enable_push: true, ...rule }),
    open: (more) =>
      dev(`POST ${api}/pulls`, { title: 'Topic', head: 'topic', base: 'main', ...more }),
    status: (context, state) => dev(`POST ${api}/statuses/${head()}`, { context, state }),
    review: (who, event) =>
      gitea.as(who)(`POST ${api}/pulls/1/reviews`, { event, body: event, commit_id: head() }),
    combined: async () => (await owner(`GET ${api}/commits/${head()}/status`)).state,
    runs: async () => (await owner(`GET ${api}/actions/runs?head_sha=${head()}`)).workflow_runs,

    /** Commits to a branch and pushes it. The clone stays on `topic`. */
    push(branch, changed) {
      git('switch', branch);
      box.commit(cwd, changed);
      git('push', 'origin', branch);
      git('switch', 'topic');
    },

    /** Gitea's own verdict: `merged`, or its reason for refusing. */
    merge: (number = 1) =>
      dev(`POST ${api}/pulls/${number}/merge`, { Do: 'merge' }).then(
        () => 'merged',
        (error) => error.message,
      ),
  };
  box.config(
    `[ci]\nttl = "300ms"\n[ci.hosts."${gitea.url}"]\nkind = "gitea"\ntoken_env = "TOKEN"\n`,
  );
  project.signIn(user);
  return project;
}
