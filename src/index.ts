export { loadEnvironment, type SourceOptions } from './api/environment.ts';
export { freeze, minimalFreeze } from './api/freeze.ts';
export { listPackages } from './api/list.ts';
export type { Environment } from './model.ts';
