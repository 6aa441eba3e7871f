import { type Marker, parseMarker } from './marker-syntax.ts';
import { type ExtraName, isValidName, normalizeExtra } from './names.ts';
import { isUrl } from './origin-match.ts';
import { parseRequirement, type Requirement, recoverRequirement } from './requirements.ts';
import { decodePercents } from './urls.ts';
import { parseWheelName } from './wheel-tags.ts';

/** What pip is asked to install: a requirement of PEP 508, or else a path or a URL, which may name no package. */
export type RequirementTarget =
  | { readonly kind: 'requirement'; readonly requirement: Requirement }
  | {
      readonly kind: 'location';
      /** The path or URL, without extras or marker. A relative path starts from the current folder, as in pip. */
      readonly location: string;
      readonly isEditable: boolean;
      readonly extras: readonly ExtraName[];
      readonly marker?: Marker | undefined;
      /** Where `#egg=`, `name @` or a wheel's file name says which package it is. It has the extras and marker too. */
      readonly requirement?: Requirement | undefined;
    };

const NAMED_URL = /^[\w.-]+\s*(?:\[[^\]]*\]\s*)?@/;
/** A dot at the start, or a slash before anything that only a requirement would hold. */
const PATH_START = /^(?:\.|[^=<>!;]*[/\\])/;
const ARCHIVE = /^[^=<>]*\.(?:whl|zip|tar|tgz|tbz|txz|tlz|tar\.(?:gz|bz2|xz|lz|lzma))(?:\[[^[\]]*\])?$/i;

export function parseTarget(text: string): RequirementTarget {
  // A URL may hold a semicolon, so after one the marker needs a space too.
  const startsAsUrl = isUrl(text);
  const split = text.indexOf(startsAsUrl ? '; ' : ';');
  const head = split === -1 ? text : text.slice(0, split).trimEnd();
  const markerText = split === -1 ? '' : text.slice(split + 1).trim();
  if (startsAsUrl || (!NAMED_URL.test(head) && (PATH_START.test(head) || ARCHIVE.test(head)))) {
    return describeLocation(head, false, markerText ? parseMarker(markerText) : undefined);
  }
  // pip is more lenient than PEP 508: the marker may be empty, and needs no space after a URL.
  const spaced = NAMED_URL.test(head) ? `${head} ; ${markerText}` : text;
  return { kind: 'requirement', requirement: parseRequirement(markerText ? spaced : head) };
}

/** The value of `-e`. */
export function parseEditableTarget(text: string): RequirementTarget {
  if (!NAMED_URL.test(text)) return describeLocation(text, true, undefined);
  const requirement = parseRequirement(text);
  const { url = text, extras, marker } = requirement;
  return { kind: 'location', location: url, isEditable: true, extras, marker, requirement };
}

function describeLocation(text: string, isEditable: boolean, marker: Marker | undefined): RequirementTarget {
  const suffix = /\[([^[\]]*)\]$/.exec(text);
  const location = suffix ? text.slice(0, suffix.index) : text;
  const named = findNamedPackage(location);
  const listed = (suffix?.[1]?.split(',') ?? []).map((extra) => extra.trim()).filter(isValidName);
  const extras = [...new Set([...(named?.extras ?? []), ...listed.map(normalizeExtra)])];
  const requirement = named && { ...named, extras, rawExtras: undefined, marker };
  return { kind: 'location', location, isEditable, extras, marker, requirement };
}

function findNamedPackage(location: string): Requirement | undefined {
  const path = location.split(/[?#]/, 1).join('');
  const fileName = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  const wheel = parseWheelName(decodePercents(fileName));
  if (wheel) return recoverRequirement(`${wheel.name}==${wheel.version}`);
  const egg = /[#&]egg=([^&]*)/.exec(location)?.[1];
  return egg ? recoverRequirement(egg) : undefined;
}
