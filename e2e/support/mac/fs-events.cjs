// `fs.watch` as libuv gives it on macOS (src/unix/fsevents.c), made from inotify watches.
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const { dirname, join, relative } = require('node:path');

const GROUP_MS = 50;
/** How long the new stream takes to start. The real time is not known. */
const GAP_MS = 100;

const inotify = fs.watch;
const isWithin = (path, folder) => !relative(folder, path).match(/^\.\.(\/|$)/);

let waiting = [];
let grouping;
let deafUntil = 0;

/** All directory watches share one stream, which is replaced whenever one opens or closes. */
function restartStream() {
  waiting = [];
  deafUntil = performance.now() + GAP_MS;
}

/** The first event after a pause comes at once, and those that follow it come together. */
function deliver() {
  const group = waiting;
  waiting = [];
  grouping = group.length > 0 ? setTimeout(deliver, GROUP_MS) : undefined;
  for (const { watch, kind, name } of group) watch.emit('change', kind, name);
}

function report(watch, kind, name) {
  if (performance.now() < deafUntil) return;
  waiting.push({ watch, kind, name });
  grouping ??= setTimeout(deliver, 0);
}

/** It follows a path, not an inode, and does not report the removal of the directory itself. */
class DirectoryWatch extends EventEmitter {
  #folders = new Map();
  #keepsAlive = setInterval(() => {}, 2 ** 30);

  constructor(root, isRecursive, log) {
    super();
    Object.assign(this, { root, isRecursive, log });
    this.#cover('/', false);
    restartStream();
    log('watch', root);
  }

  #cover(folder, isNew) {
    const isAbove = folder !== this.root && isWithin(this.root, folder);
    if (!isAbove && !(this.isRecursive ? isWithin(folder, this.root) : folder === this.root)) {
      return;
    }
    try {
      if (!fs.lstatSync(folder).isDirectory()) return;
      const onEvent = (kind, name) => this.#changed(kind, folder, name);
      // With the dot, inotify's event for the folder itself cannot be taken for an entry's.
      this.#folders.set(folder, inotify(`${folder}/.`, { persistent: false }, onEvent));
      const names = isAbove ? relative(folder, this.root).split('/', 1) : fs.readdirSync(folder);
      for (const name of names) {
        if (isNew) this.#report('rename', join(folder, name));
        this.#cover(join(folder, name), isNew);
      }
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR', 'EACCES'].includes(error.code)) throw error;
    }
  }

  #changed(kind, folder, name) {
    if (name === '.') return;
    const path = join(folder, name);
    this.#report(kind, path);
    if (kind !== 'rename') return;
    if (this.#folders.has(path)) this.#uncover(path);
    this.#cover(path, true);
  }

  #report(kind, path) {
    const parent = dirname(path);
    const isSeen = this.isRecursive ? isWithin(parent, this.root) : parent === this.root;
    if (isSeen) report(this, kind, relative(this.root, path));
  }

  #uncover(top) {
    for (const [folder, watch] of this.#folders) {
      if (!isWithin(folder, top)) continue;
      watch.close();
      this.#folders.delete(folder);
    }
  }

  close() {
    if (this.#folders.size === 0) return;
    this.#uncover('/');
    this.removeAllListeners('change');
    clearInterval(this.#keepsAlive);
    restartStream();
    this.log('unwatch', this.root);
  }

  ref() {
    this.#keepsAlive.ref();
    return this;
  }

  unref() {
    this.#keepsAlive.unref();
    return this;
  }
}

/** A watch on a file uses kqueue, which behaves much as inotify does. */
exports.createWatch =
  (log) =>
  (path, ...rest) => {
    if (!fs.statSync(path).isDirectory()) return inotify(path, ...rest);
    const watch = new DirectoryWatch(fs.realpathSync(path), rest[0]?.recursive, log);
    return watch.on('change', rest.at(-1));
  };
