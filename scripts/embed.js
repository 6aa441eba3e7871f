import { resolve } from 'node:path';
import { build } from 'esbuild';

/** An esbuild plugin: `import text from './file?embed'` gives a script or a style sheet, bundled for a browser. */
export const embed = {
  name: 'embed',
  setup(bundler) {
    bundler.onResolve({ filter: /\?embed$/ }, ({ path, resolveDir }) => ({
      path,
      namespace: 'embed',
      pluginData: resolve(resolveDir, path.replace('?embed', '')),
    }));
    bundler.onLoad({ filter: /./, namespace: 'embed' }, async ({ pluginData }) => {
      const { outputFiles } = await build({
        entryPoints: [pluginData],
        write: false,
        bundle: true,
        minify: true,
        target: ['chrome111', 'firefox115', 'safari16.4'],
      });
      return { contents: outputFiles[0].text.trim(), loader: 'text' };
    });
  },
};
