import { PyfreezeError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import type { Environment } from '../../model.ts';
import { isObject } from '../../standards/json.ts';
import { readInput } from '../files.ts';
import type { TargetOptions } from '../target.ts';
import { readInspectReport, readInstallReport } from './pip-report.ts';

/** Reads a report, where `-` is standard input. The kind is told by content. */
export async function readStored(file: string, target: TargetOptions): Promise<Environment> {
  const label = file === '-' ? 'standard input' : file;
  const json: unknown = JSON.parse(readInput(file, LIMITS.jsonBytes).toString());
  if (isObject(json) && Array.isArray(json.installed)) return readInspectReport(json, label, target);
  if (isObject(json) && Array.isArray(json.install)) return readInstallReport(json, label, target);
  throw new PyfreezeError('unsupported-source', `${label} is not a report of pip's`);
}
