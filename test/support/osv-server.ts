import { json } from 'node:stream/consumers';
import { serve } from './index-server.js';

/** An OSV record. `ranges` maps a package to its events, such as `['0', '1.2']` for "introduced in 0, fixed in 1.2". */
export function advisory(id, ranges, fields = {}) {
  const affected = Object.entries(ranges).map(([name, versions]) => {
    const events = versions.map((version, place) => ({ [place % 2 === 0 ? 'introduced' : 'fixed']: version }));
    return { package: { ecosystem: 'PyPI', name }, ranges: [{ type: 'ECOSYSTEM', events }] };
  });
  return { id, modified: '2025-01-01T00:00:00Z', affected, ...fields };
}

/**
 * The two routes of the OSV API that an audit uses. `hits` maps `name version` to its records, which are served
 * `pageSize` at a time. `fault` may answer a request in the server's place. `batches` lists the queries it was sent.
 */
export async function serveOsv(hits, { pageSize = 1000, fault = (_request, _response) => false } = {}) {
  const batches = [];
  const records = new Map(
    Object.values(hits)
      .flat()
      .map((record) => [`/v1/vulns/${record.id}`, record]),
  );
  const search = ({ package: { name, ecosystem }, version, page_token = '0' }) => {
    const all = (ecosystem === 'PyPI' && hits[`${name} ${version}`]) || [];
    const end = Number(page_token) + pageSize;
    const vulns = all.slice(Number(page_token), end).map(({ id, modified }) => ({ id, modified }));
    return { ...(vulns.length > 0 && { vulns }), ...(end < all.length && { next_page_token: String(end) }) };
  };
  const server = await serve(async (request, response) => {
    if (fault(request, response)) return;
    if (records.has(request.url)) return response.end(JSON.stringify(records.get(request.url)));
    if (request.url !== '/v1/querybatch' || request.method !== 'POST') return response.writeHead(404).end();
    const { queries } = await json(request);
    batches.push(queries);
    if (queries.length > 1000) return response.writeHead(400).end();
    response.end(JSON.stringify({ results: queries.map(search) }));
  });
  return { ...server, batches };
}
