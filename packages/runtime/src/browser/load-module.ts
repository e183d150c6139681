import type { Module } from '../worker/server.js';

export async function loadModule(url: string): Promise<Module> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  } catch (cause) {
    // The types of a module that was copied as it is, or its imports, fail in one of these ways.
    if (!(cause instanceof SyntaxError || cause instanceof TypeError)) throw cause;
    throw new Error(
      `${cause.message.replace(url, 'its URL')}. With Vite, add viteCodelets() from 'taskfront/runtime' to the plugins.`,
      { cause },
    );
  }
}
