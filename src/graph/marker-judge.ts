import { PyfreezeError } from '../errors.ts';
import type { MarkerEnvironment } from '../standards/marker-environment.ts';
import { evaluateMarker, type Marker, markerExtras, parseMarker } from '../standards/markers.ts';
import { type ExtraName, normalizeExtra } from '../standards/names.ts';

/** When a requirement applies on the target: always, or else under each of some extras, which may be none. */
export type Applicability = 'always' | readonly ExtraName[];

const LAST_EXTRA = /(?:^ *| and )extra ?== ?(?:"([\w.-]+)"|'([\w.-]+)')$/;
const SPLITS_AT_AND = /^(?!.*\bor\b)|^ *\([^()]*\)$/;

/** Decides markers for one target. A few dozen texts make up nearly all of them, so each is decided once. */
export class MarkerJudge {
  readonly #target: MarkerEnvironment;
  readonly #decided = new Map<string, Applicability>();

  constructor(target: MarkerEnvironment) {
    this.#target = target;
  }

  /** Undefined where the text is no valid marker. */
  ofText(text: string): Applicability | undefined {
    const applicability = this.#decided.get(text) ?? this.#decide(text);
    if (applicability) this.#decided.set(text, applicability);
    return applicability;
  }

  of(marker: Marker | undefined): Applicability {
    if (!marker || evaluateMarker(marker, this.#target, { extra: '' })) return 'always';
    return [...new Set(markerExtras(marker))].filter((extra) => evaluateMarker(marker, this.#target, { extra }));
  }

  /** Build tools put an extra last, after the requirement's own marker, which has then mostly been met before. */
  #decide(text: string): Applicability | undefined {
    const last = LAST_EXTRA.exec(text);
    const own = text.slice(0, last?.index);
    if (last && !own.includes('extra') && SPLITS_AT_AND.test(own)) {
      const holds = last[0].includes(' and ') ? this.ofText(own) : 'always';
      if (holds) return holds === 'always' ? [normalizeExtra(last[1] ?? last[2] ?? '')] : [];
    }
    try {
      return this.of(parseMarker(text));
    } catch (error) {
      if (error instanceof PyfreezeError) return undefined;
      throw error;
    }
  }
}
