import type { CoreMetadata, MetadataField } from './core-metadata.ts';
import { normalizeExtra } from './names.ts';

/**
 * Adds the requirements and extras of an egg-info's requires.txt, where its PKG-INFO has none. Sections are
 * `[extra]`, `[:marker]` and `[extra:marker]`.
 */
export function withEggRequires(metadata: CoreMetadata, requiresTxt: string): CoreMetadata {
  const requirements: MetadataField[] = [];
  const extras = new Set<string>();
  let extra = '';
  let marker = '';
  for (const line of requiresTxt.split(/\r\n?|\n/).map((text) => text.trim())) {
    if (!line || line.startsWith('#')) continue;
    if (line.startsWith('[') && line.endsWith(']')) {
      const [name = '', ...rest] = line.slice(1, -1).split(':');
      extra = normalizeExtra(name);
      marker = rest.join(':');
      continue;
    }
    if (extra) extras.add(extra);
    const condition = extra ? `${marker ? `(${marker}) and ` : ''}extra == "${extra}"` : marker;
    requirements.push(['Requires-Dist', condition ? `${line} ; ${condition}` : line]);
  }
  const provided = [...extras].map((name): MetadataField => ['Provides-Extra', name]);
  return metadata.withFields([
    ...(metadata.get('Requires-Dist') === undefined ? requirements : []),
    ...(metadata.get('Provides-Extra') === undefined ? provided : []),
  ]);
}
