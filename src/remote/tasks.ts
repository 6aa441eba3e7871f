import type { ProgressListener } from '../progress.ts';

/** Starts a task for every item at once. The HTTP client bounds how many reach the network. */
export function mapWithProgress<Item, Result>(
  items: readonly Item[],
  onProgress: ProgressListener | undefined,
  task: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  let done = 0;
  return Promise.all(items.map((item) => task(item).finally(() => onProgress?.(++done, items.length))));
}

/** One entry for each distinct reason, with the names that share it: a server that is down is one problem. */
export function groupByReason(problems: Iterable<{ name: string; reason: string }>): [reason: string, names: string][] {
  const groups = new Map<string, string[]>();
  for (const { name, reason } of problems) if (!groups.get(reason)?.push(name)) groups.set(reason, [name]);
  return [...groups].map(([reason, names]) => [reason, names.join(', ')]);
}
