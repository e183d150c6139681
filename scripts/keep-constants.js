// esbuild turns every top-level const and class into a var, which V8 can neither fold nor inline without a check.
// This plugin turns them back.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** esbuild tells equal names apart by a number at the end. */
const stem = (name) => name.replace(/\d+$/, '');

export const keepConstants = {
  name: 'keep-constants',
  setup({ initialOptions, onEnd }) {
    initialOptions.metafile = true;
    const pathOf = (file) => resolve(initialOptions.absWorkingDir ?? '.', file);
    onEnd(({ metafile }) => {
      if (!metafile) return;
      const sources = Object.keys(metafile.inputs).map((file) => readFileSync(pathOf(file), 'utf8'));
      const declarations = sources.flatMap((text) => [...text.matchAll(/^(?:export )?(?:let|var|enum) (\w+)/gm)]);
      const variables = new Set(declarations.map(([, name]) => stem(name)));
      for (const file of Object.keys(metafile.outputs).map(pathOf)) {
        const restore = (line, name) => (variables.has(stem(name)) ? line : `const ${name} =`);
        writeFileSync(file, readFileSync(file, 'utf8').replace(/^var (\w+) =/gm, restore));
      }
    });
  },
};
