import type { DependencyGraph } from '../graph/graph.ts';
import type { ExtraName, PackageName } from '../standards/names.ts';
import type { Top } from './cover.ts';
import type { IntentRecord } from './intent.ts';

export interface ExtraGuess {
  readonly host: PackageName;
  readonly extra: ExtraName;
  readonly explains: readonly PackageName[];
}

export function inferExtras(
  _graph: DependencyGraph,
  _tops: readonly Top[],
  _intent: IntentRecord,
): { accepted: ExtraGuess[]; doubted: ExtraGuess[] } {
  return { accepted: [], doubted: [] };
}
