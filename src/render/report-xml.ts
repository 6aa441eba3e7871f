import type { Report } from '../report-format.ts';
import { isObject } from '../standards/json.ts';
import { joinLines, markupText } from './safe-text.ts';

/** The element for each item of a list; any other list has `item`s. */
const ITEM_NAMES = new Map([
  ['environments', 'environment'],
  ['packages', 'package'],
  ['dependencies', 'dependency'],
  ['requests', 'request'],
  ['extras', 'extra'],
  ['warnings', 'warning'],
]);

/** The objects whose keys are data, and so cannot be the names of elements. */
const ENTRY_NAMES = new Map([
  ['variables', 'variable'],
  ['hashes', 'hash'],
]);

/** The JSON report key for key, with an element for each. */
export function renderReportXml(report: Report): string {
  return joinLines(['<?xml version="1.0" encoding="UTF-8"?>', ...element('report', report, '')]);
}

function element(name: string, value: unknown, indent: string, attributes = ''): string[] {
  if (value === undefined) return [];
  if (typeof value !== 'object') return [`${indent}<${name}${attributes}>${exactText(String(value))}</${name}>`];
  const content = children(name, value, `${indent}  `);
  return content.length === 0 ? [`${indent}<${name}/>`] : [`${indent}<${name}>`, ...content, `${indent}</${name}>`];
}

function children(parent: string, value: unknown, indent: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => element(ITEM_NAMES.get(parent) ?? 'item', item, indent));
  const entryName = ENTRY_NAMES.get(parent);
  return Object.entries(isObject(value) ? value : {}).flatMap(([key, child]) =>
    entryName ? element(entryName, child, indent, ` name="${exactText(key)}"`) : element(key, child, indent),
  );
}

/** Line breaks and tabs are part of the record, and XML can hold them. */
function exactText(text: string): string {
  return text.replace(/([\t\n\r])|[^\t\n\r]+/g, (run, blank) => (blank ? `&#${run.charCodeAt(0)};` : markupText(run)));
}
