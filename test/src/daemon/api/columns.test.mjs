import { expect, test } from 'vitest';
import { COLUMNS, inColumnOrder } from '../../../../src/daemon/api/columns';
import { defaultConfig } from '../../../../src/daemon/config/parse';
import { declaredFields } from '../../../../streams/runtime/catalog';

/** Headers that users' scripts may depend on. They can only grow at the end. */
const RELEASED = `
cpu: bar,color,cores,graph,temp,usage
memory: bar,percent,swap_percent,total,used
load: load1,load15,load5
battery: charging,percent,remaining,state,status,time_remaining_secs,watts
network: down,interface,ip,online,ssid,up,vpn,vpn_name
disk: free,percent,total
gpu: memory_percent,temp,usage
uptime: days,hours,minutes,seconds,uptime
hostname: hostname,short
kubecontext: context,namespace
git: added,ahead,behind,branch,commit,conflicts,deleted,detached,dirty,rebasing,root,short,staged,stash,state,step,tag,unstaged,untracked,upstream
ci: commit,failed,passed,pending,state,status,total,url
pr: conflicts,number,review,state,threads,title,url,mergeable,blocked_by
reviews: count,url
mark: icon,state,text,window,progress,age
marks: done,failed,total,waiting,working
ssh: host,user
aws: profile,region
gcloud: project
python: venv
terraform: workspace
docker: context
user: name,uid
kernel: release
clock: utc`;

const { sources } = defaultConfig();
const sourceOf = (name) => sources.find(({ provider }) => provider.name === name);

test('released columns keep their positions', () => {
  for (const line of RELEASED.trim().split('\n')) {
    const [name, ...released] = line.split(/: |,/);
    const source = sourceOf(name);
    const columns = inColumnOrder(source, declaredFields(source.provider));
    expect(columns.slice(0, released.length), name).toEqual(released);
  }
});

test('every field has a fixed column; if not, append it in src/daemon/api/columns.ts', () => {
  for (const { provider } of sources.filter(({ provider }) => provider.name !== 'clock')) {
    expect(COLUMNS[provider.name]?.split(' ').sort(), provider.name).toEqual(
      declaredFields(provider).sort(),
    );
  }
});

test('an unlisted field goes last, and a script with a built-in name is sorted', () => {
  const ssh = sourceOf('ssh');
  expect(inColumnOrder(ssh, ['address', 'user', 'host'])).toEqual(['host', 'user', 'address']);
  expect(inColumnOrder({ ...ssh, origin: 'script' }, ['user', 'address'])).toEqual([
    'address',
    'user',
  ]);
});
