// What the reference is made from. esbuild bundles this, since Node 20 cannot load TypeScript.
export { ALL_COMMANDS, GLOBAL_OPTIONS } from '../../src/cli/program';
export { topLevelSettings } from '../../src/daemon/config/schema';
export { BUILT_IN } from '../../streams/providers/registry';
export { SECTIONS } from '../../streams/providers/sections';
export { defaultConfig } from '../../src/daemon/config/parse';
export { declaredFields } from '../../streams/runtime/catalog';
export { segmentDrawer } from '../../streams/runtime/segment-markup';
