// Makes a Node process on Linux behave as on macOS. See `imitateMac` in ../macos.mjs.
const { ChildProcess } = require('node:child_process');
const fs = require('node:fs');
const Module = require('node:module');
const { createWatch } = require('./fs-events.cjs');

const FIFO_BYTES = 8192;
const { NODE_WRAPPER, SANDBOX } = process.env;

function log(kind, text) {
  try {
    if (SANDBOX) fs.appendFileSync(`${SANDBOX}/run-log/${kind}`, `${JSON.stringify(text)}\n`);
  } catch {
    // The sandbox is being removed.
  }
}

const setPlatform = (value) => Object.defineProperty(process, 'platform', { value });
setPlatform('darwin');

// node-pty chooses its binary by the platform.
const load = Module.prototype.load;
Module.prototype.load = function (file) {
  const before = process.platform;
  if (file.includes('node-pty')) setPlatform('linux');
  try {
    return load.call(this, file);
  } finally {
    setPlatform(before);
  }
};

const hidden = (path) => (/^\/(proc|sys)(\/|$)/.test(path) ? `/missing${path}` : path);
for (const call of 'access exists lstat open readdir readFile readlink stat'.split(' ')) {
  for (const [owner, name] of [
    [fs, call],
    [fs, `${call}Sync`],
    [fs.promises, call],
  ]) {
    const real = owner[name];
    if (real) owner[name] = (path, ...rest) => real(hidden(path), ...rest);
  }
}

// A FIFO is full after one write of 8 KiB, so the next write must wait for the reader.
const { writeSync } = fs;
const filled = new Set();
fs.writeSync = (descriptor, data, ...rest) => {
  const isWhole = Buffer.isBuffer(data) && rest.length === 0;
  if (descriptor <= 2 || !isWhole || !fs.fstatSync(descriptor).isFIFO()) {
    return writeSync(descriptor, data, ...rest);
  }
  if (filled.delete(descriptor)) throw Object.assign(new Error('EAGAIN'), { code: 'EAGAIN' });
  const written = writeSync(descriptor, data.subarray(0, FIFO_BYTES));
  if (written < data.length) filled.add(descriptor);
  return written;
};

fs.watch = createWatch(log);

const { spawn } = ChildProcess.prototype;
ChildProcess.prototype.spawn = function (options) {
  log('spawn', options.args.join(' '));
  const file = options.file === '/usr/sbin/lsof' ? `${__dirname}/lsof` : hidden(options.file);
  return spawn.call(this, { ...options, file });
};

// The daemon is started with this path, and must be preloaded too.
if (NODE_WRAPPER) process.execPath = NODE_WRAPPER;

Module.syncBuiltinESMExports();
