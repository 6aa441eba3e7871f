import { markupText } from '../safe-text.ts';
import type { Layout, Rectangle } from './geometry.ts';
import { BOX_PADDING, labelOf } from './label.ts';
import { arrowTraits, type Box, boxTraits, type Scene } from './scene.ts';

/** The style sheet gives each arrow the head of its own colour. */
export const ARROWHEADS = `<defs>${['plain', 'extra', 'cycle', 'problem', 'why', 'needs']
  .map(
    (kind) =>
      `<marker id="head-${kind}" markerUnits="userSpaceOnUse" markerWidth="7" markerHeight="7" refX="7" refY="3.5" orient="auto"><path d="M0 0L7 3.5L0 7z"/></marker>`,
  )
  .join('')}</defs>`;

/** One path for each arrow, in the scene's order. */
export function drawArrows({ arrows }: Scene, { paths }: Layout): string {
  return arrows
    .map((arrow) => `<path class="${['arrow', ...arrowTraits(arrow)].join(' ')}" d="${paths.get(arrow) ?? ''}"/>`)
    .join('\n');
}

/** One group for each box, in the scene's order. */
export function drawBoxes({ boxes }: Scene, { frames }: Layout): string {
  return boxes
    .flatMap((box) => {
      const frame = frames.get(box);
      return frame ? drawBox(box, frame) : [];
    })
    .join('\n');
}

function drawBox(box: Box, { x, y, width, height }: Rectangle): string {
  const { name, extras, note } = labelOf(box);
  const baseline = height / 2 + 4.5;
  return [
    `<g class="${['box', ...boxTraits(box)].join(' ')}" transform="translate(${x} ${y})">`,
    box.summary ? `<title>${markupText(box.summary)}</title>` : '',
    `<rect width="${width}" height="${height}" rx="6"/>`,
    `<text class="name" x="${BOX_PADDING}" y="${baseline}">${markupText(name)}`,
    extras && `<tspan class="extras">${markupText(extras)}</tspan>`,
    '</text>',
    `<text class="note" x="${width - BOX_PADDING}" y="${baseline}">${markupText(note)}</text>`,
    '</g>',
  ].join('');
}
