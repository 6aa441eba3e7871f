const SPECS_LINE = /^#\s*(\w+) specs:(.*)/;

/** The names that conda's history file says the user has asked for, and not removed since. */
export function parseCondaHistory(history: string): Set<string> {
  const requested = new Set<string>();
  for (const transaction of history.split(/^==> /m)) {
    const actions = transaction.split('\n').flatMap((line) => {
      const [, verb, specs = ''] = SPECS_LINE.exec(line) ?? [];
      return verb ? [{ isRemoval: verb === 'remove' || verb === 'uninstall', names: specNames(specs) }] : [];
    });
    // Within one transaction conda applies removals first.
    for (const { isRemoval, names } of actions) {
      if (isRemoval) for (const name of names) requested.delete(name);
    }
    for (const { isRemoval, names } of actions) {
      if (!isRemoval) for (const name of names) requested.add(name);
    }
  }
  return requested;
}

/** Specs are a Python list of strings, or joined by commas before conda 4.5. A channel may stand before `::`. */
function specNames(specs: string): string[] {
  const items = specs.trimStart().startsWith('[')
    ? [...specs.matchAll(/'([^']*)'|"([^"]*)"/g)].map(([, single, double]) => single ?? double ?? '')
    : specs.split(',');
  return items.flatMap((item) => /^[a-z_][\w.-]*/.exec(item.split('::').pop()?.trim().toLowerCase() ?? '')?.[0] ?? []);
}
