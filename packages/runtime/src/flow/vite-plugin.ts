/** The part of a Rollup plugin's context that is used here, so that the types need no Vite. */
interface Bundler {
  resolve(source: string, importer: string): Promise<{ id: string } | null>;
  emitFile(file: { type: 'chunk'; id: string; preserveSignature: 'strict' }): string;
}

/** Vite bundles the script of a worker by itself. */
const SCRIPT_URL =
  /(Worker\(\s*)?new\s+URL\(\s*(['"`])(\.\.?\/[^'"`$\n]+\.m?[jt]s)\2\s*,\s*import\.meta\.url\s*,?\s*\)/g;

/**
 * A Vite plugin that builds a script named by `new URL('./x.js', import.meta.url)` as a module with its exports. Vite
 * would copy its text as it is, with the types and the imports.
 */
export function viteCodelets(): { name: string } {
  async function transform(this: Bundler, source: string, id: string): Promise<{ code: string; map: null } | null> {
    if (id.includes('/node_modules/')) return null;
    let code = source;
    for (const { 0: text, 1: worker, 3: path, index } of [...source.matchAll(SCRIPT_URL)].reverse()) {
      const found = worker ? null : await this.resolve(path, id);
      if (!found) continue;
      const chunk = this.emitFile({ type: 'chunk', id: found.id, preserveSignature: 'strict' });
      // The lines stay where they were, and with them the source map.
      const url = `new URL(import.meta.ROLLUP_FILE_URL_${chunk}, import.meta.url${text.replace(/[^\n]/g, '')})`;
      code = code.slice(0, index) + url + code.slice(index + text.length);
    }
    return code === source ? null : { code, map: null };
  }
  const plugin = { name: 'taskfront-codelets', apply: 'build', enforce: 'pre', transform };
  return plugin;
}
