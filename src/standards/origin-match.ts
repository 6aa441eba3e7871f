import type { DirectUrl } from './direct-url.ts';
import { decodePercents } from './urls.ts';

const VCS_SCHEME = /^(?:git|hg|svn|bzr)[+:]/i;
const URL_SCHEME = /^(?:https?|file|ftp|ssh|sftp|(?:git|hg|svn|bzr)(?:\+\w+)?):/i;

/** Whether pip would take a text for a URL. */
export function isUrl(text: string): boolean {
  return URL_SCHEME.test(text);
}

/** A requirement's URL without what differs between two ways to reach one thing: scheme, login, query and `.git`. */
export function comparableUrl(url: string): { address: string; revision: string | undefined } {
  const [, host = '', fullPath = ''] = /^[^:/]*:(?:\/\/([^/?#]*))?([^?#]*)/.exec(url) ?? [];
  const at = VCS_SCHEME.test(url) ? fullPath.lastIndexOf('@') : -1;
  const path = decodePercents(at === -1 ? fullPath : fullPath.slice(0, at)).replace(/(?:\.git)?\/?$/, '');
  const subdirectory = /[#&]subdirectory=([^&]*)/.exec(url)?.[1] ?? '';
  return {
    address: `${host.slice(host.lastIndexOf('@') + 1).toLowerCase()}${path}#${subdirectory}`,
    revision: at === -1 ? undefined : decodePercents(fullPath.slice(at + 1)),
  };
}

/** Whether a package came from what a requirement's URL names, as far as can be told offline. */
export function matchesOrigin(url: string, origin: DirectUrl | undefined): boolean {
  if (!origin) return false;
  const { address, revision } = comparableUrl(url);
  const fragment = origin.subdirectory ? `#subdirectory=${origin.subdirectory}` : '';
  if (address !== comparableUrl(origin.url + fragment).address) return false;
  if (origin.kind === 'vcs') {
    return revision === undefined || revision === origin.requestedRevision || origin.commit.startsWith(revision);
  }
  const [, algorithm = '', digest] = /[#&](sha\d+|md5)=(\w+)/.exec(url) ?? [];
  const recorded = origin.kind === 'archive' ? origin.hashes[algorithm] : undefined;
  return recorded === undefined || recorded === digest;
}
