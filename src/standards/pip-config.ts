import { PyfreezeError } from '../errors.ts';

/**
 * Reads `pip.conf` into values keyed `section.option`. The dialect is that of Python's configparser, where a value
 * goes on over lines that are indented further, which the `ini` package cannot read.
 */
export function parsePipConfig(text: string, label: string): Map<string, string> {
  const values = new Map<string, string>();
  let section: string | undefined;
  let current: { key: string; indent: number } | undefined;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const content = line.trim();
    if (content === '' || content.startsWith('#') || content.startsWith(';')) continue;
    const indent = line.search(/\S/);
    if (current && indent > current.indent) {
      values.set(current.key, `${values.get(current.key)}\n${content}`);
    } else if (content.startsWith('[') && content.includes(']')) {
      section = content.slice(1, content.lastIndexOf(']'));
      current = undefined;
    } else {
      const delimiter = content.search(/[=:]/);
      if (section === undefined || delimiter < 1) throw invalidLine(label, index + 1, section);
      current = { key: `${section}.${normalizeOption(content.slice(0, delimiter))}`, indent };
      values.set(current.key, content.slice(delimiter + 1).trim());
    }
  }
  return values;
}

/** `INDEX_URL` and `--index-url` are both `index-url`. */
export function normalizeOption(name: string): string {
  return name.trim().toLowerCase().replaceAll('_', '-').replace(/^--/, '');
}

// The line itself is not quoted, since it may hold a password.
function invalidLine(label: string, line: number, section: string | undefined): PyfreezeError {
  const expected = section === undefined ? 'a section such as [global]' : '"option = value"';
  return new PyfreezeError('invalid-syntax', `${label}, line ${line}: expected ${expected}`);
}
