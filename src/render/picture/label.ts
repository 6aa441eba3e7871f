import { type Box, boxTraits } from './scene.ts';

export const BOX_HEIGHT = 26;
export const BOX_PADDING = 9;

export interface Label {
  readonly name: string;
  /** In brackets, with a question mark after each inferred one; empty for none. */
  readonly extras: string;
  /** The version, and in words whatever the box's colour says. */
  readonly note: string;
}

export function labelOf(box: Box): Label {
  const { extras = [], inferredExtras = [] } = box.root ?? {};
  const marked = extras.map((extra) => (inferredExtras.includes(extra) ? `${extra}?` : extra));
  return {
    name: box.rawName,
    extras: marked.length > 0 ? `[${marked.join(',')}]` : '',
    note: [box.version, ...boxTraits(box).filter((trait) => trait !== 'root')].filter(Boolean).join(' · '),
  };
}

export function boxWidth(box: Box): number {
  const { name, extras, note } = labelOf(box);
  return Math.ceil(textWidth(name + extras, box.root ? 14 : 13) + textWidth(note, 11.5)) + 3 * BOX_PADDING;
}

/** No font is at hand to measure, so this is a little more than the common sans-serif faces take. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) ems += characterWidth(character);
  return ems * fontSize;
}

function characterWidth(character: string): number {
  if (' ·.,-[]fijlrtI'.includes(character)) return 0.35;
  if ('mwMW'.includes(character) || character > '\u024f') return 0.95;
  return character >= 'A' && character <= 'Z' ? 0.74 : 0.59;
}
