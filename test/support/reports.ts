import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Spec, Validation } from '@cyclonedx/cyclonedx-library';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { PROJECT_ROOT } from './scratch.ts';

const schema = JSON.parse(readFileSync(join(PROJECT_ROOT, 'schema/report-1.schema.json'), 'utf8'), (_, value) =>
  // The shipped schema allows keys of the future. Closed, it also shows that each key of today is described.
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);
const validate = addFormats(new Ajv({ allErrors: true })).compile(schema);

/** What the shipped schema finds wrong with a report. */
export function reportFaults(report) {
  return validate(report) ? [] : validate.errors;
}

/** What the CycloneDX project's own validator finds wrong with an SBOM. */
export async function sbomFaults(text) {
  return (await new Validation.JsonStrictValidator(Spec.Version.v1dot6).validate(text)) ?? [];
}
