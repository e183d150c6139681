// The examples run on the built package, as they do for a user.
import type { Runtime } from '@taskfront/runtime';

export const importBuilt = (path: string): Promise<unknown> => import(new URL(path, DIST_URL).href);

export const builtRuntime = async () => (await importBuilt('runtime.js')) as typeof import('@taskfront/runtime');

/** `path` is within examples/, and its codelets lie beside it. */
export async function startExample<Example>(path: string, threads: number): Promise<[Example, Runtime]> {
  const url = new URL(`../examples/${path}`, DIST_URL);
  const runtime = await (await builtRuntime()).createRuntime({ threads, codelets: new URL('codelets.js', url) });
  return [(await importBuilt(url.href)) as Example, runtime];
}
