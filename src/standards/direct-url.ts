import { PyfreezeError } from '../errors.ts';
import { removeCredentials } from './credentials.ts';
import { asString, asStringRecord, isObject, type JsonObject } from './json.ts';
import { percentEncode } from './urls.ts';

interface DirectUrlBase {
  /** Without credentials. */
  readonly url: string;
  readonly subdirectory?: string | undefined;
  readonly hadCredentials?: boolean | undefined;
}

/** PEP 610: where a package came from. */
export type DirectUrl = DirectUrlBase &
  (
    | {
        readonly kind: 'vcs';
        readonly vcs: string;
        readonly commit: string;
        readonly requestedRevision?: string | undefined;
      }
    | { readonly kind: 'archive'; readonly hashes: Readonly<Record<string, string>> }
    | { readonly kind: 'directory'; readonly editable: boolean }
  );

/** Reads the structure of `direct_url.json`, which pip's reports use too. */
export function parseDirectUrl(json: unknown): DirectUrl {
  if (!isObject(json)) throw invalid('it is not a JSON object');
  const storedUrl = requiredString(json, 'url');
  const url = removeCredentials(storedUrl);
  const base = { url, subdirectory: asString(json.subdirectory), hadCredentials: url !== storedUrl || undefined };
  const { vcs_info: vcs, archive_info: archive, dir_info: directory } = json;
  if ([vcs, archive, directory].filter(isObject).length > 1) throw invalid('it has more than one kind of origin');

  if (isObject(vcs)) {
    return {
      ...base,
      kind: 'vcs',
      vcs: requiredString(vcs, 'vcs'),
      commit: requiredString(vcs, 'commit_id'),
      requestedRevision: asString(vcs.requested_revision),
    };
  }
  if (isObject(archive)) return { ...base, kind: 'archive', hashes: archiveHashes(archive) };
  if (isObject(directory)) return { ...base, kind: 'directory', editable: directory.editable === true };
  throw invalid('it has none of vcs_info, archive_info and dir_info');
}

/** The structure of `direct_url.json`, in pip's order of keys. */
export function directUrlToJson(origin: DirectUrl): JsonObject {
  return { url: origin.url, ...originInfo(origin), subdirectory: origin.subdirectory };
}

/** The URL of a `name @ url` requirement that installs the same thing. */
export function formatDirectUrl(origin: DirectUrl): string {
  const fragments = [origin.kind === 'archive' ? firstHash(origin.hashes) : undefined];
  if (origin.subdirectory) fragments.push(`subdirectory=${origin.subdirectory}`);
  const fragment = fragments.filter(Boolean).join('&');
  const url = origin.kind === 'vcs' ? `${origin.vcs}+${origin.url}@${origin.commit}` : origin.url;
  return fragment ? `${url}#${fragment}` : url;
}

/** The path of a `file:` URL. It may be from another system, so the host's own rules do not apply. */
export function fileUrlToPath(url: string): string | undefined {
  const [, host, encodedPath] = /^file:(?:\/\/([^/]*))?([^?#]*)/i.exec(url) ?? [];
  if (encodedPath === undefined) return undefined;
  const path = encodedPath.replace(/(?:%[0-9a-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll('%', ''), 'hex').toString(),
  );
  if (host && host !== 'localhost') return `\\\\${host}${path.replaceAll('/', '\\')}`;
  return /^\/[a-z]:/i.test(path) ? path.slice(1).replaceAll('/', '\\') : path;
}

/** The inverse of `fileUrlToPath`, escaped as Python escapes it. */
export function pathToFileUrl(path: string): string {
  const slashed = path.startsWith('/') ? path : path.replaceAll('\\', '/');
  const escaped = slashed.replace(/(^[a-z]:)|[^\w/.~-]+/gi, (run, drive) => (drive ? run : percentEncode(run)));
  return slashed.startsWith('//') ? `file:${escaped}` : `file:///${escaped.replace(/^\//, '')}`;
}

function originInfo(origin: DirectUrl): JsonObject {
  switch (origin.kind) {
    case 'vcs':
      return { vcs_info: { vcs: origin.vcs, commit_id: origin.commit, requested_revision: origin.requestedRevision } };
    case 'archive': {
      const hash = firstHash(origin.hashes);
      return { archive_info: hash ? { hash, hashes: origin.hashes } : {} };
    }
    case 'directory':
      return { dir_info: origin.editable ? { editable: true } : {} };
  }
}

function firstHash(hashes: Readonly<Record<string, string>>): string | undefined {
  return Object.entries(hashes)[0]?.join('=');
}

function archiveHashes(archive: JsonObject): Record<string, string> {
  if (isObject(archive.hashes)) return asStringRecord(archive.hashes);
  const [algorithm, digest] = asString(archive.hash)?.split('=') ?? [];
  return algorithm && digest ? { [algorithm]: digest } : {};
}

function requiredString(json: JsonObject, key: string): string {
  const value = asString(json[key]);
  if (!value) throw invalid(`it has no "${key}"`);
  return value;
}

function invalid(reason: string): PyfreezeError {
  return new PyfreezeError('invalid-input', reason);
}
