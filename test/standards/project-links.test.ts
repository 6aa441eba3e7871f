import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CoreMetadata } from '../../src/standards/core-metadata.ts';
import { findProjectLinks } from '../../src/standards/project-links.ts';

const linksOf = (...fields) => findProjectLinks(CoreMetadata.fromFields(fields.map((field) => ['Project-URL', field])));

test.each([
  ['Say Thanks!, https://example.org/a', 'thanks'],
  ['Hi, https://saythanks.io/to/a', 'thanks'],
  ['thanks.dev, https://thanks.dev/u/gh/a', 'donate'],
  ['FUNDING,https://example.org/a', 'donate'],
  ['GitHub: Sponsors, https://example.org/a', 'donate'],
  ['Ko-fi, https://example.org/a', 'donate'],
  ['Please, donate, mailto:a@example.org', 'donate'],
  ['Support, https://www.patreon.com/a', 'donate'],
  ['https://github.com/sponsors/a', 'donate'],
  ['Contributors, https://example.org/a', 'contributors'],
  ['Source Code, https://example.org/a', 'homepage'],
  ['Support, https://example.org/help', undefined],
  ['Contributing, https://example.org/a', undefined],
  ['Fundamentals, https://example.org/a', undefined],
  ['Security, https://tidelift.com/security', undefined],
  ['Chat, https://patreon.com.example.org/a', undefined],
  ['Funding, javascript:alert(1)', undefined],
  ['Funding, https://example.org/\x1b[2J', undefined],
])('%j is a link of the kind %s', (field, kind) => {
  expect(linksOf(field).map((link) => link.kind)).toEqual(kind ? [kind] : []);
});

test('the home page stands in only where there is nothing better, and a link is given once', () => {
  const [docs, home] = ['Docs, https://example.org/docs', 'homepage, https://example.org/'];
  expect(linksOf(docs, home)).toEqual([{ kind: 'homepage', url: 'https://example.org/' }]);
  expect(linksOf(home, 'Funding, https://example.org/give', 'Donate, http://www.example.org/give/')).toEqual([
    { kind: 'donate', url: 'https://example.org/give' },
  ]);
});

test('whatever the metadata holds, a link is printable, has no login, and cannot end its Markdown', () => {
  const piece = fc.oneof(
    fc.constantFrom('me:secret@', 'example.org', '/', '>', '\\', '`'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.property(fc.constantFrom('https://', 'mailto:', ''), fc.array(piece), (scheme, pieces) => {
    for (const { url } of linksOf(`Funding, ${scheme}${pieces.join('')}`)) {
      expect(url).toMatch(/^(?:https?:|mailto:)[!-~]*$/);
      expect(url).not.toMatch(/[<>\\`]|^https?:\/\/[^/?#]*secret@/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
