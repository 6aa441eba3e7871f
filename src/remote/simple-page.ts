import { PyfreezeError } from '../errors.ts';
import { asObjects, asString, asStringRecord, isObject, type JsonObject } from '../standards/json.ts';
import { publicUrl, resolveUrl, urlFilename } from '../standards/urls.ts';

/** A file that a page of the simple API, or a find-links location, points to. */
export interface Link {
  readonly filename: string;
  /** Absolute, with neither credentials nor a fragment. */
  readonly url: string;
  readonly hashes: Readonly<Record<string, string>>;
  readonly requiresPython?: string | undefined;
  /** The reason, which may be empty; absent unless the file is yanked. */
  readonly yanked?: string | undefined;
  /** Whether its core metadata is served at `<url>.metadata` (PEP 658). */
  readonly hasMetadata?: boolean | undefined;
  readonly size?: number | undefined;
  readonly uploadTime?: string | undefined;
}

export interface Page {
  readonly links: readonly Link[];
  /** PEP 792: `archived`, `deprecated` or `quarantined`, unless the project is active. */
  readonly status?: string | undefined;
}

export const ACCEPT_PAGE =
  'application/vnd.pypi.simple.v1+json, application/vnd.pypi.simple.v1+html; q=0.1, text/html; q=0.01';

const HASH_FRAGMENT = /[#&](md5|sha1|sha224|sha256|sha384|sha512)=([^&]+)/;

/** A server may answer in any of the formats, whatever was asked for. */
export async function parsePage(text: string, contentType: string, url: URL): Promise<Page> {
  const type = contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  if (/[/+]json$/.test(type)) return parseJsonPage(text, url);
  if (/[/+]x?html/.test(type)) return parseHtmlPage(text, url);
  throw invalid(`its type is ${type || 'not given'}`);
}

/** A link without the facts that only a page gives. A page from the network cannot point at this machine's files. */
export function createLink(reference: string, base: URL, page: URL = base): Link | undefined {
  const url = resolveUrl(reference, base);
  if (!url || !(/^https?:$/.test(url.protocol) || (url.protocol === 'file:' && page.protocol === 'file:'))) {
    return undefined;
  }
  const [, algorithm, digest] = HASH_FRAGMENT.exec(url.hash) ?? [];
  return {
    filename: urlFilename(url),
    url: publicUrl(url) + url.search,
    hashes: algorithm && digest ? { [algorithm]: digest } : {},
  };
}

function parseJsonPage(text: string, url: URL): Page {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalid('it is not valid JSON');
  }
  if (!isObject(json)) throw invalid('it is not a JSON object');
  const meta = isObject(json.meta) ? json.meta : {};
  checkApiVersion(asString(meta['api-version']));
  if (!Array.isArray(json.files)) throw invalid('it has no list of files');
  const status = json['project-status'] ?? meta['project-status'];
  return {
    links: asObjects(json.files).flatMap((file) => jsonLink(file, url) ?? []),
    status: asString(isObject(status) ? status.status : status),
  };
}

function jsonLink(file: JsonObject, page: URL): Link | undefined {
  const link = createLink(asString(file.url) ?? '', page);
  return (
    link && {
      filename: asString(file.filename) ?? link.filename,
      url: link.url,
      hashes: { ...link.hashes, ...asStringRecord(file.hashes) },
      requiresPython: asString(file['requires-python']),
      yanked: file.yanked ? (asString(file.yanked) ?? '') : undefined,
      hasMetadata: Boolean(file['core-metadata'] ?? file['dist-info-metadata']),
      size: Number.isSafeInteger(file.size) ? Number(file.size) : undefined,
      uploadTime: asString(file['upload-time']),
    }
  );
}

type Attributes = Partial<Record<string, string>>;

async function parseHtmlPage(text: string, url: URL): Promise<Page> {
  const tags = await readTags(text, ['a', 'base', 'meta']);
  const meta = (name: string) => tags.get('meta')?.find((each) => each.name === name)?.content;
  checkApiVersion(meta('pypi:repository-version'));
  const base = resolveUrl(tags.get('base')?.[0]?.href ?? '', url) ?? url;
  const links = tags.get('a')?.flatMap((anchor) => {
    const link = anchor.href ? createLink(anchor.href, base, url) : undefined;
    if (!link) return [];
    return {
      ...link,
      requiresPython: anchor['data-requires-python'],
      yanked: anchor['data-yanked'],
      hasMetadata: (anchor['data-core-metadata'] ?? anchor['data-dist-info-metadata'] ?? 'false') !== 'false',
    };
  });
  return { links: links ?? [], status: meta('pypi:project-status') };
}

/** The attributes of each start tag with one of these names. Nesting is not tracked, so unclosed tags cost nothing. */
async function readTags(text: string, names: readonly string[]): Promise<Map<string, Attributes[]>> {
  const { Parser } = await import('htmlparser2');
  class FlatParser extends Parser {
    protected override isVoidElement(): boolean {
      return true;
    }
  }
  const tags = new Map<string, Attributes[]>(names.map((name) => [name, []]));
  new FlatParser({ onopentag: (name, attributes) => tags.get(name)?.push(attributes) }).end(text);
  return tags;
}

function checkApiVersion(version: string | undefined): void {
  if (Number.parseInt(version ?? '1', 10) > 1) throw invalid(`it has version ${version} of the API, and 1.x is known`);
}

function invalid(reason: string): PyfreezeError {
  return new PyfreezeError('invalid-input', `the reply is not a page of the simple API: ${reason}`);
}
