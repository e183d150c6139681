// Compiles the solver's loops to WebAssembly, into a source file that travels inside any bundle; and to C.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assemble } from './assemble.js';
import { check } from './check.js';
import { Lowering } from './lower.js';
import { CLowering } from './lower-c.js';
import { CheckedLowering } from './lower-checked.js';
import { ROOT, Source } from './source.js';

const SOLVER = join(ROOT, 'packages/multifrontal/src');

const solverFiles = () =>
  readdirSync(SOLVER, { recursive: true })
    .filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file))
    .sort()
    .map((file) => join(SOLVER, file))
    .filter((path) => readFileSync(path, 'utf8').includes('compiled({'));

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The loops that a Source names. If they leave the subset it throws, with a line for each fault. */
export async function compile(source, isChecked) {
  const { faults, kinds } = check(source);
  if (faults.length) throw new Error(faults.join('\n'));
  const lowering = new (isChecked ? CheckedLowering : Lowering)(source, kinds);
  const binary = await assemble(lowering);
  return { binary, signatures: lowering.signatures(), inC: () => new CLowering(lowering, kinds).file() };
}

/** The checked build has no `fileInC`. */
export async function buildLoops(file, fileInC) {
  const isChecked = !fileInC;
  const { binary, signatures, inC } = await compile(new Source(solverFiles()), isChecked).catch((error) => {
    error.message = `The loops do not compile. docs/loops.md has their rules.\n${error.message}`;
    throw error;
  });
  if (fileInC) write(fileInC, inC());
  write(
    file,
    `export const LOOPS_BASE64: string = '${binary.toString('base64')}';
export const SIGNATURES_JSON: string = '${JSON.stringify(signatures)}';\n`,
  );
}
