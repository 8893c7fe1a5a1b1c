// What the reference is made from. esbuild bundles this, since Node 20 cannot load TypeScript.
export { ALL_COMMANDS, GLOBAL_OPTIONS } from '../../src/cli/program';
export { topLevelSettings } from '../../src/daemon/config/schema';
export { BUILT_IN } from '../../streams/providers/registry';
export { SECTIONS } from '../../streams/providers/sections';
