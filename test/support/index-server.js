import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';

// The benchmarks import this file too, so it is plain JavaScript that needs no test runner.

const servers = [];

/** Starts a server on loopback. Its `requests` lists what it was sent. With `tls` options it speaks HTTPS. */
export async function serve(handler, tls) {
  const requests = [];
  const listener = (request, response) => {
    requests.push(request);
    handler(request, response);
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  servers.push(server);
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http${tls ? 's' : ''}://127.0.0.1:${server.address().port}`, requests, server, close };
}

export function closeServers() {
  for (const server of servers.splice(0)) {
    server.close();
    server.closeAllConnections();
  }
}

export function sha256(content) {
  return createHash('sha256').update(content).digest('hex');
}

/**
 * A handler for the simple API under `/simple/`. `projects` maps a name to its files, each a file name or
 * `{ filename, content, ...keys of the JSON API }`; it is read on each request, so a test may change it.
 */
export function simpleIndex(projects, { format = 'json' } = {}) {
  return (request, response) => {
    const [, area, name, filename] = decodeURIComponent(request.url).split('/');
    const files = Object.hasOwn(projects, name) ? projects[name].map((file) => describeFile(name, file)) : undefined;
    const stored = files?.find((file) => file.filename === filename)?.content;
    if (area === 'files' && stored) return response.end(stored);
    if (area !== 'simple' || !files) return response.writeHead(404).end();
    response.setHeader('content-type', format === 'json' ? 'application/vnd.pypi.simple.v1+json' : 'text/html');
    const listed = files.map(({ content, ...file }) => file);
    response.end(
      format === 'json' ? JSON.stringify({ meta: { 'api-version': '1.0' }, name, files: listed }) : html(listed),
    );
  };
}

/** The same on a server of its own, whose `index` is the URL to pass. */
export async function serveIndex(projects, options) {
  const server = await serve(simpleIndex(projects, options));
  return { ...server, index: `${server.url}/simple` };
}

function describeFile(project, file) {
  const { filename, content = filename, ...rest } = typeof file === 'string' ? { filename: file } : file;
  const url = `../../files/${project}/${encodeURIComponent(filename)}`;
  return { filename, content, url, hashes: { sha256: sha256(content) }, ...rest };
}

function html(files) {
  const anchors = files.map((file) => {
    const fragment = Object.entries(file.hashes).map((hash) => `#${hash.join('=')}`);
    const data = ['requires-python', 'yanked', 'core-metadata']
      .filter((key) => file[key])
      .map((key) => ` data-${key}="${String(file[key]).replace('>', '&gt;').replace('<', '&lt;')}"`);
    return `<a href="${file.url}${fragment[0] ?? ''}"${data.join('')}>${file.filename}</a><br>`;
  });
  return `<!DOCTYPE html><html><body>${anchors.join('\n')}</body></html>`;
}
