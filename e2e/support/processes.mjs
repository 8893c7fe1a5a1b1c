import { execFileSync } from 'node:child_process';
import fs from 'node:fs';

function fromProc(variable) {
  return fs.readdirSync('/proc').flatMap((name) => {
    try {
      if (
        !/^\d+$/.test(name) ||
        !fs.readFileSync(`/proc/${name}/environ`, 'latin1').includes(`${variable}\0`)
      ) {
        return [];
      }
      const args = fs.readFileSync(`/proc/${name}/cmdline`, 'utf8').split('\0').join(' ').trim();
      return [{ pid: Number(name), args }];
    } catch {
      return [];
    }
  });
}

/** `e` puts the environment after the arguments with nothing between, so they are asked for apart. */
export function fromPs(variable) {
  const list = (flags) =>
    execFileSync('ps', [flags, '-o', 'pid=', '-o', 'command='], {
      encoding: 'utf8',
      maxBuffer: Infinity,
    })
      .split('\n')
      .map((row) => ({ pid: Number.parseInt(row), args: row.trim().replace(/^\d+ +/, '') }));
  const marked = list('axeww').filter(({ args }) => `${args} `.includes(` ${variable} `));
  return list('axww').filter(({ pid }) => marked.some((one) => one.pid === pid));
}

/** The living processes that have this `NAME=value` in their environment. */
export const processesWith = process.platform === 'linux' ? fromProc : fromPs;
