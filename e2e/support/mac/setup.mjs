import { createRequire } from 'node:module';

createRequire(import.meta.url)('./preload.cjs');
