import { CoreMetadata, type MetadataField } from './core-metadata.ts';
import { removeCredentials } from './credentials.ts';
import { asString, asStrings, type JsonObject } from './json.ts';

// PEP 566's JSON form of core metadata, with the fields and the order of pip's reports.
const FIELDS = [
  ['Metadata-Version', 'one'],
  ['Name', 'one'],
  ['Version', 'one'],
  ['Dynamic', 'many'],
  ['Platform', 'many'],
  ['Supported-Platform', 'many'],
  ['Summary', 'one'],
  ['Description', 'description'],
  ['Description-Content-Type', 'one'],
  ['Keywords', 'keywords'],
  ['Home-page', 'one'],
  ['Download-URL', 'one'],
  ['Author', 'one'],
  ['Author-email', 'one'],
  ['Maintainer', 'one'],
  ['Maintainer-email', 'one'],
  ['License', 'one'],
  ['License-Expression', 'one'],
  ['License-File', 'many'],
  ['Classifier', 'many'],
  ['Requires-Dist', 'many'],
  ['Requires-Python', 'one'],
  ['Requires-External', 'many'],
  ['Project-URL', 'many'],
  ['Provides-Extra', 'many'],
  ['Provides-Dist', 'many'],
  ['Obsoletes-Dist', 'many'],
] as const;

export type JsonMetadata = Readonly<Record<string, string | readonly string[]>>;

/** URLs lose their credentials, but not those in the description, where they are examples. */
export function metadataToJson(
  metadata: CoreMetadata,
  { withDescription = true, keepsIndent = false } = {},
): JsonMetadata {
  const json: Record<string, string | string[]> = {};
  for (const [field, shape] of FIELDS) {
    if (shape === 'description') {
      const description = withDescription ? metadata.body() || metadata.all(field, { keepsIndent })[0] : undefined;
      if (description !== undefined) json.description = description;
      continue;
    }
    const values = metadata.all(field, { keepsIndent }).map(removeCredentials);
    const [first] = values;
    if (first === undefined) continue;
    if (shape === 'many') json[jsonKey(field)] = values;
    else json[jsonKey(field)] = shape === 'keywords' ? splitKeywords(first) : first;
  }
  return json;
}

export function metadataFromJson(json: JsonObject): CoreMetadata {
  const fields = FIELDS.flatMap(([field, shape]): MetadataField[] => {
    const value = json[jsonKey(field)];
    if (value === undefined || shape === 'description') return [];
    if (typeof value === 'string') return [[field, value]];
    return shape === 'keywords' ? [[field, asStrings(value).join(',')]] : asStrings(value).map((item) => [field, item]);
  });
  return CoreMetadata.fromFields(fields, asString(json.description));
}

function jsonKey(field: string): string {
  return field.toLowerCase().replaceAll('-', '_');
}

function splitKeywords(text: string): string[] {
  return text.includes(',') ? text.split(',').map((word) => word.trim()) : text.split(/\s+/).filter(Boolean);
}
