// What DIST_URL stands for in the build for Node. A bundler may have dropped `import.meta`, or kept the path of the
// machine that it ran on.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

function ownUrl(): string {
  const url: string | undefined = import.meta.url;
  const isCommonJs = typeof __filename === 'string';
  if (url && (!isCommonJs || existsSync(new URL(url)))) return url;
  return pathToFileURL(isCommonJs ? __filename : process.execPath).href;
}

export const DIST_URL: string = ownUrl();
