export function resolveUrl(reference: string, base?: URL): URL | undefined {
  try {
    return new URL(reference, base);
  } catch {
    return undefined;
  }
}

/** Every byte of a text as `%XX`. Each kind of URL has its own idea of which characters need it. */
export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** Text with a stray `%`, as in many a password, stays as it is. */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A URL without its credentials, query and fragment, any of which may hold a secret. */
export function publicUrl(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

export function hostAndPort(url: URL): string {
  return `${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`;
}

/** The name of the file that a URL points to. */
export function urlFilename({ pathname }: URL): string {
  return decodePercents(pathname.slice(pathname.lastIndexOf('/') + 1));
}
