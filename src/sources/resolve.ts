import { spawnSync } from 'node:child_process';
import { PyfreezeError } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import type { Environment } from '../model.ts';
import { readInstallReport } from './stored/pip-report.ts';
import type { TargetOptions } from './target.ts';

export interface ResolveOptions extends TargetOptions {
  readonly python?: string | undefined;
  readonly requirementFiles?: readonly string[] | undefined;
}

/** What pip would install for these requirements. Nothing is installed. */
export async function resolveRequirements(
  requirements: readonly string[],
  options: ResolveOptions,
): Promise<Environment> {
  const files = (options.requirementFiles ?? []).map((file) => `--requirement=${file}`);
  const python = options.python ? [`--python=${options.python}`] : [];
  const args = [...python, 'install', '--dry-run', '--ignore-installed', '--quiet', '--report=-', ...files];
  const run = spawnSync('pip', [...args, '--', ...requirements], { encoding: 'utf8', maxBuffer: LIMITS.jsonBytes });
  if (run.status !== 0) throw new PyfreezeError('tool-failed', `pip could not resolve the requirements`);
  return readInstallReport(JSON.parse(run.stdout), { label: 'the resolution', folder: '.', target: options });
}
