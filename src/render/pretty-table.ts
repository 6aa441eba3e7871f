import CliTable from 'cli-table3';
import picocolors from 'picocolors';
import { plainText } from './safe-text.ts';
import type { Table } from './table.ts';

export interface PrettyOptions {
  readonly color: boolean;
  readonly hasHeader: boolean;
  /** The terminal's, if the table goes to one. */
  readonly width?: number | undefined;
}

const NARROWEST_WRAP = 20;
const RIGHT_ALIGNED = new Set(['Size']);

/** A table with borders. On a narrow terminal its widest column is wrapped at spaces; nothing is cut. */
export function renderPrettyTable({ headers, rows }: Table, { color, hasHeader, width }: PrettyOptions): string {
  if (rows.length === 0) return '';
  const { bold, cyan, green, yellow, red, gray } = picocolors.createColors(color);
  const updateColors: Readonly<Record<string, (text: string) => string>> = { major: red, minor: yellow, patch: green };
  const paint = (line: string, header: string | undefined): string => {
    if (header === 'Package') return cyan(line);
    if (header === 'Version') return green(line);
    return header === 'Update' && Object.hasOwn(updateColors, line) ? (updateColors[line]?.(line) ?? line) : line;
  };

  const cells = fit(
    headers,
    rows.map((row) => row.map(plainText)),
    width,
  );
  const table = new CliTable({
    head: hasHeader ? headers.map((header) => bold(header)) : [],
    colAligns: headers.map((header) => (RIGHT_ALIGNED.has(header) ? 'right' : 'left')),
    style: { head: [], border: [], compact: true },
  });
  for (const row of cells) {
    table.push(
      row.map((cell, column) =>
        cell
          .split('\n')
          .map((line) => paint(line, headers[column]))
          .join('\n'),
      ),
    );
  }
  return `${table.toString().replace(/[─│┌┐└┘├┤┬┴┼]+/g, (border) => gray(border))}\n`;
}

function fit(headers: readonly string[], rows: readonly string[][], width: number | undefined): readonly string[][] {
  const widths = headers.map((header, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), header.length),
  );
  const excess = widths.reduce((sum, each) => sum + each + 3, 1) - (width ?? Number.POSITIVE_INFINITY);
  if (excess <= 0) return rows;
  const widest = Math.max(...widths);
  const wrapped = widths.indexOf(widest);
  const limit = Math.max(widest - excess, NARROWEST_WRAP);
  return rows.map((row) => row.map((cell, column) => (column === wrapped ? wrap(cell, limit) : cell)));
}

function wrap(text: string, limit: number): string {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= limit) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.join('\n');
}
