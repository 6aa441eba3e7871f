export function resolveUrl(reference: string, base?: URL): URL | undefined {
  try {
    return new URL(reference, base);
  } catch {
    return undefined;
  }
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
