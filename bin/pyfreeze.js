#!/usr/bin/env node
// CommonJS, because Node starts its ES module loader only if the entry needs it.
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const bundle = require('node:path').join(__dirname, '../dist/cli.cjs');
// A packed build may be installed under another Node, which then starts without the cache.
const codeCache = `${bundle}.${process.platform}-${process.arch}-${process.version}.cache`;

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
  const source = readFileSync(bundle);
  const script = new Script(source.toString('latin1'), { filename: bundle, cachedData: readCodeCache(source) });
  const loaded = { exports: {} };
  script.runInThisContext()(loaded, require, bundle);
  return { source, script, main: loaded.exports.main };
}

if (require.main === module) {
  loadBundle()
    .main(process.argv.slice(2))
    .then((status) => {
      process.exitCode = status;
    });
}

module.exports = { codeCache, loadBundle };
