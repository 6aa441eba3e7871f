import { PyfreezeError } from '../../errors.ts';
import { asObject } from './package-set.ts';

// pip colours its JSON when told to, and CI systems tell it to.
const COLOUR = /\x1b\[[\d;]{0,20}m/g;
const OBJECT_START = /^[ \t]{0,80}\{\s{0,200}(?:["}]|$(?![\s\S]))/m;
const MAX_DEPTH = 200;

/** The JSON object in a text, which pip's notices may surround; undefined where no line starts one. */
export function findJsonObject(output: string, label: string) {
  const text = output.includes('\x1b') ? output.replace(COLOUR, '') : output;
  const start = text.search(OBJECT_START);
  if (start === -1) return undefined;
  const json = text.slice(start, endOfObject(text, start, label));
  try {
    return asObject(JSON.parse(json));
  } catch (error) {
    // The engine's message may quote the text, and that may hold credentials.
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = position && `, line ${text.slice(0, start + Number(position)).split('\n').length}`;
    throw new PyfreezeError('invalid-syntax', `${label}${line ?? ''}: invalid JSON; write the file again`);
  }
}

function endOfObject(text: string, start: number, label: string): number {
  let depth = 0;
  let isInString = false;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '"') isInString = !isInString;
    else if (isInString) index += character === '\\' ? 1 : 0;
    else if (character === '{' || character === '[') depth++;
    else if ((character === '}' || character === ']') && --depth === 0) return index + 1;
    if (depth > MAX_DEPTH) {
      throw new PyfreezeError('limit-exceeded', `${label} nests deeper than the limit of ${MAX_DEPTH} levels`);
    }
  }
  throw new PyfreezeError('invalid-syntax', `${label} is cut off: its JSON never ends; write or copy the file again`);
}
