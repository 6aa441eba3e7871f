import type { TreeData } from '../../analysis/tree.ts';
import { markupText } from '../safe-text.ts';
import type { PictureOptions } from './scene.ts';
import { renderSvg } from './svg.ts';

export function renderHtml(tree: TreeData, options: PictureOptions): string {
  return `<!doctype html>\n<meta charset="utf-8">\n<title>${markupText(options.title)}</title>\n${renderSvg(tree, options)}`;
}
