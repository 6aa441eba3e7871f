import type { CoreMetadata } from './core-metadata.ts';
import { resolveUrl } from './urls.ts';

export type LinkKind = 'thanks' | 'donate' | 'contributors' | 'homepage';

export interface ProjectLink {
  readonly kind: LinkKind;
  /** Always http, https or mailto; printable ASCII, and without credentials. */
  readonly url: string;
}

/** Labels in the normal form of PEP 753. People write far more than its four for funding. */
const LABELS: readonly (readonly [LinkKind, RegExp])[] = [
  ['thanks', /thank/],
  ['donate', /^funds?$|^fundthe|funding|sponsor|donat|^support(?:us|me|theproject)$|tipjar|buyme/],
  ['donate', /^(?:tidelift|kofi|patreon|opencollective|liberapay|paypal)/],
  ['contributors', /contributors|^(?:authors|credits|maintainers|acknowledge?ments)$/],
];

/** Hosts and paths, without `www.`, that say what a link is for whatever its label. */
const SITES: readonly (readonly [LinkKind, RegExp])[] = [
  ['thanks', /^saythanks\.io\//],
  ['donate', /^(?:opencollective|patreon|ko-fi|liberapay|buymeacoffee)\.com\/./],
  ['donate', /^(?:paypal\.me|thanks\.dev|polar\.sh|issuehunt\.io)\/./],
  ['donate', /^(?:github\.com\/sponsors\/|paypal\.com\/(?:donate|paypalme)|tidelift\.com\/(?:funding|subscription)\/)/],
  ['donate', /^numfocus\.org\/donate/],
];

/** What stands in for a home page, the best first. */
const HOME_LABELS = [/^home(?:page)?$|^website$/, /^(?:sources?|sourcecode|repository|code|github|gitlab)$/, /^doc/];

const MAX_URL_LENGTH = 2000;

/** A project's links for thanks, money and credit; where it has none, its home page if it has that. */
export function findProjectLinks(metadata: CoreMetadata): ProjectLink[] {
  const fields = [`homepage,${metadata.get('Home-page') ?? ''}`, ...metadata.all('Project-URL')].flatMap(readField);
  const links = new Map<string, ProjectLink>();
  for (const { label, url } of fields) {
    const address = comparableLink(url);
    const [kind] =
      SITES.find(([, sites]) => sites.test(address)) ?? LABELS.find(([, labels]) => labels.test(label)) ?? [];
    if (kind && !links.has(address)) links.set(address, { kind, url });
  }
  if (links.size > 0) return [...links.values()];
  const [home] = HOME_LABELS.flatMap((labels) => fields.filter(({ label }) => labels.test(label)));
  return home ? [{ kind: 'homepage', url: home.url }] : [];
}

/** The same text for two spellings of one link. */
export function comparableLink(url: string): string {
  return url
    .toLowerCase()
    .replace(/^https?:\/\/(?:www\.)?|[?&]utm_[^&#]*/g, '')
    .replace(/\/$/, '');
}

function readField(field: string): { label: string; url: string }[] {
  // The label ends at the first comma, but some have a comma of their own, and some are left out.
  const start = field.search(/(?<=^|,\s{0,20})(?:https?:\/\/|mailto:)/i);
  const url = start === -1 ? undefined : cleanLink(field.slice(start).trim());
  return url
    ? [
        {
          label: field
            .slice(0, start)
            .replace(/[^a-z\d]/gi, '')
            .toLowerCase(),
          url,
        },
      ]
    : [];
}

function cleanLink(text: string): string | undefined {
  const url = text.length > MAX_URL_LENGTH || /[\s\p{C}]/u.test(text) ? undefined : resolveUrl(text);
  if (!url) return undefined;
  const hasLogin = url.username !== '' || url.password !== '';
  [url.username, url.password] = ['', ''];
  const link = !hasLogin && /^[!-~]+$/.test(text) ? text : url.href;
  return link.replace(/["<>\\`]/g, encodeURIComponent);
}
