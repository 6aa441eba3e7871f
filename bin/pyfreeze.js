#!/usr/bin/env node
// CommonJS, because Node starts its ES module loader only if the entry needs it. scripts/bundle.js describes the bundle.
const { closeSync, openSync, readFileSync, readSync } = require('node:fs');
const { Script } = require('node:vm');

const HEADER_BYTES = 16;
const bundle = `${__dirname}/../dist/cli.cjs`;
// A packed build may be installed under another Node, which then starts without the cache.
const codeCache = `${bundle}.${process.platform}-${process.arch}-${process.version}.cache`;

function readFirstPart() {
  const descriptor = openSync(bundle);
  const read = (length) => {
    const bytes = Buffer.allocUnsafeSlow(length);
    readSync(descriptor, bytes, 0, length, null);
    return bytes;
  };
  const source = read(Number(read(HEADER_BYTES).toString('latin1', 2)));
  closeSync(descriptor);
  return source;
}

/** V8 takes a stale code cache for any source of the same length, so the cache starts with a copy of its source. */
function readCodeCache(source) {
  try {
    const cache = readFileSync(codeCache);
    return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

function loadBundle() {
  const source = readFirstPart();
  const compile = (bytes, cachedData) => new Script(bytes.toString('latin1'), { filename: bundle, cachedData });
  const start = (part) => {
    const loaded = { exports: {} };
    part.runInThisContext()(loaded, requireFromBundle, bundle);
    return loaded.exports;
  };
  const script = compile(source, readCodeCache(source));
  const everyday = start(script);
  let rest;

  function requireFromBundle(id) {
    if (Object.hasOwn(everyday, id)) return everyday[id]();
    if (!id.startsWith('src/')) return require(id);
    rest ??= start(compile(readFileSync(bundle).subarray(HEADER_BYTES + source.length)));
    return rest[id]();
  }
  return { source, script, main: requireFromBundle('src/cli/main.ts').main };
}

// Every write is synchronous, so nothing is lost by exiting at once, and Node's orderly teardown is spared.
if (require.main === module) {
  loadBundle().main(process.argv.slice(2)).then(process.exit);
}

module.exports = { codeCache, loadBundle };
