import { afterEach, beforeEach, vi } from 'vitest';
import { assumeMarkers } from '../../src/sources/target.ts';
import { closeServers } from './index-server.js';
import { scratch } from './scratch.ts';

const AMBIENT = /^(PIP_.*|UV_.*|.*_PROXY|.*_CA_BUNDLE|SSL_.*)$/i;

/** No packages, on Python 3.12 for Linux. */
export const EMPTY_ENVIRONMENT = {
  kind: 'installed',
  label: 'test',
  distributions: [],
  markers: assumeMarkers({ pythonVersion: '3.12.4', platform: 'linux' }),
  hasEdges: true,
  diagnostics: [],
};

/** Keeps the developer's own indexes, logins and proxies from each test of a file, and stops its servers after it. */
export function isolateSettings() {
  beforeEach(() => {
    for (const name of Object.keys(process.env)) if (AMBIENT.test(name)) vi.stubEnv(name, undefined);
    vi.stubEnv('PIP_CONFIG_FILE', process.platform === 'win32' ? 'nul' : '/dev/null');
    vi.stubEnv('UV_NO_CONFIG', '1');
    vi.stubEnv('NETRC', `${scratch()}/netrc`);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    closeServers();
  });
}
