// Imports a codelet module on a pool's thread, whichever way the program runs its TypeScript.
import { existsSync } from 'node:fs';
// Not createRequire by name, whose calls webpack would try to follow.
import NodeModule from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Module } from '../worker/server.js';

const SCRIPT = /\.([cm]?)([jt])s$/;

/** A program names './x.js' for x.ts, as tsc wants, or './x.ts', as Node does. The file that exists is meant. */
function existing(location: string): URL {
  const url = new URL(location);
  if (url.protocol !== 'file:' || existsSync(url)) return url;
  const twin = new URL(url);
  twin.pathname = url.pathname.replace(SCRIPT, (_, kind, letter) => `.${kind}${letter === 'j' ? 't' : 'j'}s`);
  return existsSync(twin) ? twin : url;
}

/** tsx hooks into the main thread alone. Its path is among the process's flags, or else it is installed near the module. */
async function registerTsx(url: URL): Promise<void> {
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS?.split(' ') ?? [])];
  const flag = flags.map((word) => word.replace(/^--[\w-]+=/, '')).find((word) => /(^|[\\/])tsx([\\/]|$)/.test(word));
  if (flag === undefined) return;
  const api = NodeModule.createRequire(flag.startsWith('tsx') ? url : flag).resolve('tsx/package.json');
  const { exports } = NodeModule.createRequire(api)(api) as {
    exports: Record<string, { import: { default: string } }>;
  };
  const entry = new URL(exports['./esm/api'].import.default, pathToFileURL(api));
  (await import(/* @vite-ignore */ /* webpackIgnore: true */ entry.href)).register();
}

export async function loadModule(location: string): Promise<Module> {
  const url = existing(location);
  if (SCRIPT.exec(url.pathname)?.[2] === 't') await registerTsx(url);
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url.href);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException)?.code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw cause;
    const way = 'For TypeScript, compile it with tsc, or run the program with tsx or with Node.js 22.18 or later.';
    throw new Error(`${(cause as Error).message}. ${way}`, { cause });
  }
}
