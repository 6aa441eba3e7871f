import { PyfreezeError } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { CoreMetadata, splitMetadata } from '../standards/core-metadata.ts';
import type { PackageName } from '../standards/names.ts';
import { describeFailure } from './failures.ts';
import type { PackageIndex } from './package-index.ts';
import type { ReleaseFile } from './releases.ts';

/**
 * The core metadata of a project's latest release that has a wheel, from beside the wheel (PEP 658) or else from within
 * it. Undefined where there is no such release; a `network` error where the index could not say.
 */
export async function fetchLatestMetadata(index: PackageIndex, name: PackageName): Promise<CoreMetadata | undefined> {
  const { files, failures } = await index.lookUp(name);
  const file = index.latest(
    name,
    files.filter(({ wheel, link }) => wheel || link.hasMetadata),
  );
  if (!file && failures[0]) throw new PyfreezeError('network', failures[0]);
  if (!file) return undefined;
  try {
    const { headers, body } = splitMetadata(
      (await fetchSidecar(index, file)) ?? (await readDistInfo(index, file, 'METADATA')),
    );
    return new CoreMetadata(headers, () => body);
  } catch (error) {
    throw new PyfreezeError('network', `${file.link.filename}: ${describeFailure(error)}`, { cause: error });
  }
}

/** Downloads a wheel for one file of its dist-info. */
export async function readDistInfo(index: PackageIndex, wheel: ReleaseFile, member: string): Promise<string> {
  const [{ unzipSync }, bytes] = await Promise.all([import('fflate'), index.http.download(wheel.link.url)]);
  let isFound = false;
  const members = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (isFound) return false;
      isFound = name.replace(/^[^/]+\.dist-info\//, '/') === `/${member}` && originalSize <= LIMITS.metadataBytes;
      return isFound;
    },
  });
  const [content] = Object.values(members);
  if (!content) throw new PyfreezeError('invalid-input', `it has no ${member}`);
  return Buffer.from(content).toString();
}

/** Some mirrors copy the page's promise of a metadata file without the file. */
async function fetchSidecar(index: PackageIndex, file: ReleaseFile): Promise<string | undefined> {
  if (!file.link.hasMetadata) return undefined;
  return index.http.download(file.link.url.replace(/\?|$/, '.metadata$&')).then(String, () => undefined);
}
