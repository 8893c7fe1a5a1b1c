import { readFileSync } from 'node:fs';

const GALLERY = readFileSync(new URL('../../docs/gallery.md', import.meta.url), 'utf8');

/** Each picture in the gallery that is followed by its lines for tmux.conf. */
export const LOOKS = Array.from(
  GALLERY.matchAll(/\]\((gallery\/[\w-]+\.png)\)\n\n```tmux\n([^`]*)```/g),
  ([, file, conf]) => ({ file, conf }),
);
