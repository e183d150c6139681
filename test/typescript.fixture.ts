// One program with codelets in TypeScript, written as docs/runtime.md says, for every tool that runs TypeScript.
import { ROOT } from './project.fixture';

export const TSX = `${ROOT}node_modules/tsx/dist/cli.mjs`;

export const TYPESCRIPT_PROGRAM = {
  'twice.ts': 'export const twice = (value: number): number => 2 * value;',
  'typed-tasks.ts': `
    import { gemm } from 'taskfront/dense';
    import { twice } from './twice.ts';
    export function add([x]: [Float64Array], [amount]: [number]): void {
      gemm(Float64Array.of(-1), Float64Array.of(twice(amount)), x, 1, 1, 1);
    }`,
  'counting.ts': `
    import { commute, createRuntime } from 'taskfront/runtime';
    const codelets = new URL('./typed-tasks.js', import.meta.url);
    const runtime = await createRuntime<typeof import('./typed-tasks.js')>({ threads: 2, codelets });
    const x = runtime.vector(1);
    for (let k = 1; k <= 10; k++) runtime.submit('add', [commute(x)], [k]);
    console.log(String((await runtime.waitFor(x))[0]));`,
};

export const TYPESCRIPT_OUTPUT = '110\n';
