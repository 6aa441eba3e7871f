// Preloaded into a measured run, to hand its peak memory in kB to the benchmark.
process.on('exit', () => require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)));
