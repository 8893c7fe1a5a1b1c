// Field values for the examples in the provider reference. The providers' own code draws them.
// `exact` holds the numbers behind fields that are text.
export const SAMPLES = {
  cpu: [{ usage: 12 }],
  memory: [{ percent: 48 }],
  load: [{ load1: 0.52 }],
  battery: [
    { percent: 64, state: 'discharging' },
    { percent: 80, state: 'charging', charging: true },
  ],
  network: [{ down: '1.5M', up: '40K', exact: { down: 1_572_864, up: 40_960 } }],
  disk: [{ percent: 71 }],
  gpu: [{ usage: 35 }],
  uptime: [{ uptime: '3d 4h', exact: { uptime: 273_600 } }],
  hostname: [{ short: 'laptop' }],
  kubecontext: [{ context: 'staging', namespace: 'web' }],
  git: [
    { root: '/src/app', branch: 'main' },
    { root: '/src/app', branch: 'fix', ahead: 2, staged: 1, unstaged: 3, untracked: 1 },
    { root: '/src/app', rebasing: 'fix', state: 'rebase', step: '3/7', conflicts: 2 },
  ],
  ci: [
    { state: 'success', passed: 5 },
    { state: 'failure', failed: 1, pending: 2, passed: 2 },
    { state: 'unpushed' },
  ],
  pr: [
    { number: 42, state: 'open', review: 'approved', mergeable: true },
    { number: 42, state: 'open', review: 'changes_requested', threads: 3 },
    { number: 42, state: 'draft', conflicts: true },
  ],
  reviews: [{ count: 3 }],
  mark: [{ state: 'working' }, { state: 'waiting', text: 'Allow edit?' }],
  marks: [{ waiting: 1, working: 2, total: 3 }],
  ssh: [{ host: 'db1', user: 'deploy' }],
  aws: [{ profile: 'prod', region: 'eu-west-1' }],
  gcloud: [{ project: 'shop' }],
  python: [{ venv: 'app' }],
  terraform: [{ workspace: 'staging' }],
  docker: [{ context: 'colima' }],
  user: [{ name: 'deploy' }],
  kernel: [{ release: '6.8.0' }],
  clock: [{ utc: '14:05' }],
};
