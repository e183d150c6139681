// Compiles the WebAssembly kernels into a source file, so that they travel inside any bundle.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { sourceDigest } from '../native/compile.js';

const FLAGS = `--outFile kernels.wasm -O3 --noAssert --runtime stub --importMemory --sharedMemory
  --noExportMemory --initialMemory 1 --maximumMemory 65536`;

async function compile(features) {
  let binary;
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const { error, stderr } = await asc.main(
    ['index.ts', '--baseDir', folder, '--enable', features, ...FLAGS.split(/\s+/)],
    {
      writeFile(name, contents) {
        if (name.endsWith('.wasm')) binary = Buffer.from(contents);
      },
    },
  );
  if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);
  return binary.toString('base64');
}

const builds = { simd128: await compile('simd,threads'), relaxed: await compile('simd,threads,relaxed-simd') };
const generated = new URL('../src/generated/', import.meta.url);
mkdirSync(generated, { recursive: true });
writeFileSync(new URL('wasm.ts', generated), `export const KERNELS_BASE64 = ${JSON.stringify(builds)};\n`);
writeFileSync(new URL('native.ts', generated), `export const NATIVE_SOURCES: string = '${sourceDigest()}';\n`);
