// The package's entry points, from `exports` in package.json.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

const { name, exports } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

/** By the name of its file in entries/ and in dist/, what users import: { lp: 'taskfront/lp', … }. */
export const MODULES = Object.fromEntries(
  Object.entries(exports)
    .filter(([, conditions]) => conditions.default)
    .map(([path, conditions]) => [posix.basename(conditions.default, '.js'), posix.join(name, path)]),
);
