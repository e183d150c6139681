// Where the addon may be, in the order of trying. One that was built on this host comes before a prebuilt one.
import { existsSync, readFileSync } from 'node:fs';
// Not createRequire by name, whose calls webpack would try to follow.
import Module from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const IN_PACKAGE = 'packages/dense/native';
const target = (): string => `${process.platform}-${process.arch}`;

/** The package's own folder. For a bundle, then its own, and that of the package as it is installed near it. */
function* folders(): Generator<string> {
  const here = dirname(fileURLToPath(DIST_URL));
  yield join(here, '..', IN_PACKAGE);
  yield here;
  try {
    yield join(dirname(Module.createRequire(DIST_URL).resolve('taskfront/package.json')), IN_PACKAGE);
  } catch {
    // The bundle runs alone.
  }
}

export function* addonFiles(): Generator<string> {
  const prebuilt = `taskfront-${target()}.node`;
  for (const folder of folders()) {
    yield* ['taskfront.node', prebuilt, join('prebuilt', prebuilt)]
      .map((name) => join(folder, name))
      .filter(existsSync);
  }
}

/** Why there is no file at all. */
export function whyNoAddon(): string {
  const folder = [...folders()].find((each) => existsSync(join(each, 'addon.c')));
  if (!folder)
    return `this bundle has no native addon. Copy taskfront-${target()}.node from ${IN_PACKAGE}/prebuilt in the package to its folder, or leave taskfront out of the bundle`;
  const note = join(folder, 'unavailable.txt');
  const reason = existsSync(note)
    ? `building one failed: ${readFileSync(note, 'utf8')}`
    : 'the install script did not run';
  return `the package has no native addon for ${target()}, and ${reason}`;
}
