import { expect, test } from 'vitest';
import { isOnRemoteDisk } from '../../../streams/git/recheck';

test("on macOS, only a disk of the system disk's kind counts as local", async () => {
  const files = { statfs: async (path) => ({ type: path.startsWith('/Volumes/share') ? 30 : 26 }) };
  const isRemote = (path) => isOnRemoteDisk({ files, platform: 'darwin' }, path);
  expect([await isRemote('/Users/me/repo'), await isRemote('/Volumes/share/repo')]).toEqual([
    false,
    true,
  ]);
});
