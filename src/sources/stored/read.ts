import { dirname, resolve } from 'node:path';
import { PyfreezeError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import type { Environment } from '../../model.ts';
import { isObject, type JsonObject } from '../../standards/json.ts';
import { InvalidSyntaxError } from '../../standards/syntax-error.ts';
import type { TargetOptions } from '../target.ts';
import { readTextFile } from '../text.ts';
import { findJsonObject } from './json-document.ts';
import { asObject } from './package-set.ts';
import { readInspectReport, readInstallReport } from './pip-report.ts';
import type { StoredFile } from './stored-file.ts';

const KNOWN_KINDS =
  'a report of pip inspect, pip install --report or pyfreeze report, a pylock.toml, uv.lock, poetry.lock or Pipfile.lock, or pinned requirements';

/** A table's header or a key with its value. No line of a requirements file starts like either. */
const TOML_LINE =
  /^[ \t]{0,80}(?:\[\[?[\w."' -]{1,200}\]\]?[ \t]{0,80}(?:#|$)|["']?[\w-]{1,80}["']?[ \t]{0,80}=[ \t]{0,80}(?:["'[{]|\d+[ \t]{0,80}$))/m;

/** Reads a report, a lock or pinned requirements, where `-` is standard input. The kind is told by content. */
export async function readStored(path: string, target: TargetOptions): Promise<Environment> {
  const file = { label: path === '-' ? 'standard input' : path, folder: dirname(resolve(path)), target };
  const { text } = readTextFile(path, LIMITS.jsonBytes);
  try {
    return await readContent(text, path, file);
  } catch (error) {
    throw error instanceof InvalidSyntaxError
      ? new PyfreezeError(error.code, `${file.label}: ${error.message}`)
      : error;
  }
}

async function readContent(text: string, path: string, file: StoredFile): Promise<Environment> {
  refuseByStart(text, file);
  const json = findJsonObject(text, file.label);
  if (json) return readJson(json, file);
  if (TOML_LINE.test(text)) return readLock((await import('../toml.ts')).parseToml(text, file.label), file);
  const { readRequirementsFile } = await import('../requirements-file.ts');
  const { readPinnedRequirements } = await import('./pinned-requirements.ts');
  try {
    return readPinnedRequirements(readRequirementsFile(path, {}), file);
  } catch (error) {
    const isForeign = error instanceof PyfreezeError && error.code === 'invalid-syntax' && !text.includes('==');
    throw isForeign ? new PyfreezeError('unsupported-source', `${error.message}; expected ${KNOWN_KINDS}`) : error;
  }
}

function refuseByStart(text: string, file: StoredFile): void {
  const start = text.trimStart().slice(0, 1000);
  // An empty freeze is possible, but a failed command before a pipe or a redirection is far more likely.
  if (start === '') throw foreign(file, 'is empty');
  if (start.includes('\0')) throw foreign(file, 'is not text');
  if (start.startsWith('<')) throw foreign(file, 'is XML or HTML, and a report is read back only as JSON');
  if (/^\[\s*[{\]]/.test(start)) throw foreign(file, 'is a JSON array, as from pip list');
}

async function readJson(json: JsonObject, file: StoredFile): Promise<Environment> {
  if (Array.isArray(json.installed)) return readInspectReport(json, file);
  if (Array.isArray(json.install)) return readInstallReport(json, file);
  if ('pip_version' in json) return readInspectReport(json, file);
  if (isObject(json._meta)) return (await import('../locks/pipfile-lock.ts')).readPipfileLock(json, file);
  throw foreign(file, 'is JSON of an unknown kind');
}

async function readLock(toml: JsonObject, file: StoredFile): Promise<Environment> {
  if ('lock-version' in toml) return (await import('../locks/pylock.ts')).readPylock(toml, file);
  if ('version' in toml && 'requires-python' in toml)
    return (await import('../locks/uv-lock.ts')).readUvLock(toml, file);
  if ('content-hash' in asObject(toml.metadata))
    return (await import('../locks/poetry-lock.ts')).readPoetryLock(toml, file);
  if (Array.isArray(toml.package) && 'python-versions' in asObject(toml.package[0])) {
    throw new PyfreezeError(
      'invalid-input',
      `${file.label} is a poetry.lock that is cut off before its [metadata]; run poetry lock`,
    );
  }
  throw foreign(file, 'project' in toml ? 'declares a project, and locks nothing' : 'is TOML of an unknown kind');
}

function foreign({ label }: StoredFile, problem: string): PyfreezeError {
  return new PyfreezeError('unsupported-source', `${label} ${problem}; expected ${KNOWN_KINDS}`);
}
