import { setFlagsFromString } from 'node:v8';
import type { Environment } from '../model.ts';

/**
 * With a few hundred packages, V8 starts optimising just as the work ends, and the exit then waits for it: a tenth of
 * the run. With fewer it does not start, and with thousands it pays. Measured on Node 20, so only done there.
 */
export function spareOptimizer({ distributions: { length } }: Environment): void {
  if (length > 200 && length < 2000 && process.version.startsWith('v20.')) setFlagsFromString('--no-opt');
}
