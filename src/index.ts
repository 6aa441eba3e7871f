export { loadEnvironment, type SourceOptions } from './api/environment.ts';
