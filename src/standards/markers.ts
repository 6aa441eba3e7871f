import type { MarkerEnvironment, MarkerVariable } from './marker-environment.ts';
import { isExtraVariable, type Marker, type MarkerComparison } from './marker-syntax.ts';
import { type ExtraName, normalizeExtra } from './names.ts';
import { parseSpecifier, satisfies } from './specifiers.ts';

export { formatMarker, type Marker, parseMarker } from './marker-syntax.ts';

/** The values that come from the request, not from the target. */
export interface MarkerContext {
  /** The extra whose requirements are being read. */
  readonly extra?: string | undefined;
  /** For the markers of a pylock.toml, as is `dependencyGroups`. */
  readonly extras?: readonly string[] | undefined;
  readonly dependencyGroups?: readonly string[] | undefined;
}

const VERSION_VARIABLES = new Set([
  'python_version',
  'python_full_version',
  'implementation_version',
  'platform_release',
]);

/** Never throws: a marker with a comparison that has no meaning, which packaging refuses, is false. */
export function evaluateMarker(marker: Marker, environment: MarkerEnvironment, context: MarkerContext = {}): boolean {
  return evaluate(marker, environment, context) === true;
}

function evaluate(marker: Marker, environment: MarkerEnvironment, context: MarkerContext): boolean | undefined {
  if (marker.kind === 'comparison') return evaluateComparison(marker, environment, context);
  const deciding = marker.kind === 'or';
  let result = !deciding;
  for (const operand of marker.operands) {
    const value = evaluate(operand, environment, context);
    if (value === undefined) return undefined;
    if (value === deciding) result = deciding;
  }
  return result;
}

function evaluateComparison(
  comparison: MarkerComparison,
  environment: MarkerEnvironment,
  context: MarkerContext,
): boolean | undefined {
  const variable = variableOf(comparison);
  if (variable === 'extra') return compareWith(comparison, context.extra ? normalizeExtra(context.extra) : '');
  if (variable === 'extras') return compareWithNames(comparison, context.extras);
  if (variable === 'dependency_groups') return compareWithNames(comparison, context.dependencyGroups);
  if (!Object.hasOwn(environment, variable)) return undefined;
  const value = environment[variable as MarkerVariable];
  // A Python built from an untagged commit calls itself 3.13.0+, which is not a version.
  return compareWith(comparison, variable === 'python_full_version' && value.endsWith('+') ? `${value}local` : value);
}

/** As in packaging, exactly one side is looked up, even where both or neither are variables. */
function variableOf({ left, right }: MarkerComparison): string {
  return left.kind === 'variable' ? left.text : right.text;
}

function compareWith(comparison: MarkerComparison, value: string): boolean | undefined {
  const { operator } = comparison;
  const isVariableFirst = comparison.left.kind === 'variable';
  const left = isVariableFirst ? value : comparison.left.text;
  const right = isVariableFirst ? comparison.right.text : value;
  if (operator === 'in' || operator === 'not in') return right.includes(left) === (operator === 'in');
  const specifier = VERSION_VARIABLES.has(variableOf(comparison)) ? parseSpecifier(operator + right) : undefined;
  return specifier ? satisfies(left, [specifier]) === true : compareUnordered(operator, left === right);
}

function compareWithNames({ left, operator }: MarkerComparison, names: readonly string[] | undefined) {
  if (!names || left.kind === 'variable') return undefined;
  if (operator !== 'in' && operator !== 'not in') return compareUnordered(operator, false);
  const wanted = normalizeExtra(left.text);
  return names.some((name) => normalizeExtra(name) === wanted) === (operator === 'in');
}

/** Only versions have an order: for other values `>=` is `==`, and `>` is never true. */
function compareUnordered(operator: MarkerComparison['operator'], isEqual: boolean): boolean | undefined {
  if (operator === '~=' || operator === '===') return undefined;
  if (operator === '<' || operator === '>') return false;
  return isEqual !== (operator === '!=');
}

/** The names that `extra` is compared with, each once, in order of appearance. */
export function markerExtras(marker: Marker): ExtraName[] {
  if (marker.kind !== 'comparison') return [...new Set(marker.operands.flatMap(markerExtras))];
  const { left, right } = marker;
  if (!isExtraVariable(left) && !isExtraVariable(right)) return [];
  const name = left.kind === 'literal' ? left : right;
  return name.kind === 'literal' && name.text !== '' ? [name.text as ExtraName] : [];
}

/** What is left of a marker once `extra` is known: a condition on the target alone, or the answer itself. */
export function withoutExtra(marker: Marker, extra: string): Marker | boolean {
  if (marker.kind === 'comparison') {
    return variableOf(marker) === 'extra' ? compareWith(marker, normalizeExtra(extra)) === true : marker;
  }
  const deciding = marker.kind === 'or';
  const rest = marker.operands.map((operand) => withoutExtra(operand, extra));
  if (rest.includes(deciding)) return deciding;
  const operands = rest.filter((operand) => typeof operand !== 'boolean');
  return operands.length > 1 ? { ...marker, operands } : (operands[0] ?? !deciding);
}
