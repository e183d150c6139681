// The charts of `taskfront bench`, as one minified file. As dependencies, their libraries would outweigh the package.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

export const CHARTS_APART = {
  name: 'charts-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/(report\/)?charts$/ }, () => ({ path: './charts.js', external: true })),
};

function licenceOf(folder) {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `== ${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
}

export async function buildCharts(options) {
  const entryPoints = ['packages/measure/src/report/charts.ts'];
  const { metafile } = await build({ ...options, entryPoints, format: 'esm', minify: true, metafile: true });
  const inputs = Object.keys(metafile.outputs['dist/charts.js'].inputs);
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  // The timer is bundled too, in measure.js.
  const licences = [...new Set(folders), 'node_modules/tinybench'].map(licenceOf);
  writeFileSync('dist/third-party-licenses.txt', licences.join('\n'));
}
