import type { MarkerEnvironment } from '../../standards/marker-environment.ts';
import { evaluateMarker, type Marker, markerExtras, parseMarker, withoutExtra } from '../../standards/markers.ts';

/** A marker, or the answer itself where nothing is left to evaluate. */
export type Condition = Marker | boolean;

export function readCondition(text: unknown): Condition {
  return typeof text === 'string' && text.trim() !== '' ? parseMarker(text) : true;
}

export function holds(condition: Condition, markers: MarkerEnvironment): boolean {
  return typeof condition === 'boolean' ? condition : evaluateMarker(condition, markers);
}

/** In the locks of uv and Poetry several extras are on at once: `extra == "a" and extra == "b"` can be true. */
export function settleExtras(condition: Condition, isOn: (extra: string) => boolean): Condition {
  if (typeof condition === 'boolean') return condition;
  if (condition.kind === 'comparison') return withoutExtra(condition, markerExtras(condition).find(isOn) ?? '');
  return combine(
    condition.kind,
    condition.operands.map((operand) => settleExtras(operand, isOn)),
  );
}

export function combine(kind: 'and' | 'or', conditions: readonly Condition[]): Condition {
  const deciding = kind === 'or';
  if (conditions.includes(deciding)) return deciding;
  const operands = conditions.filter((condition) => typeof condition !== 'boolean');
  return operands.length > 1 ? { kind, operands } : (operands[0] ?? !deciding);
}

export function underExtra(extra: string): Marker {
  return {
    kind: 'comparison',
    left: { kind: 'variable', text: 'extra' },
    operator: '==',
    right: { kind: 'literal', text: extra },
  };
}
