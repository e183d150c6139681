// What this process holds in memory and on disk, which only Linux tells.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const STATUS = '/proc/self/status';
const OPEN_FILES = '/proc/self/fd';

function residentBytes(field: 'VmRSS:' | 'VmHWM:'): number {
  return 1024 * Number.parseInt(readFileSync(STATUS, 'utf8').split(field)[1], 10);
}

/** Forgets the peak, and returns what is resident. Undefined where the host does not tell. */
export function startWatchingMemory(): number | undefined {
  if (!existsSync(STATUS)) return undefined;
  globalThis.gc?.();
  try {
    writeFileSync('/proc/self/clear_refs', '5');
  } catch {
    // The peak of loading then stays on record, which can only count against the solver.
  }
  return residentBytes('VmRSS:');
}

/** How far the peak has risen above what `startWatchingMemory` returned. */
export const growthOver = (baseline: number | undefined): number | undefined =>
  baseline && residentBytes('VmHWM:') - baseline;

/** Buffers are freed on another thread, some time after their collection. */
const SETTLING_MILLISECONDS = 200;

/** What is still resident above that once the garbage has gone. */
export async function settledOver(baseline: number | undefined): Promise<number | undefined> {
  globalThis.gc?.();
  await setTimeout(SETTLING_MILLISECONDS);
  return baseline && residentBytes('VmRSS:') - baseline;
}

/** Those that this process holds open, where the host tells. */
export function bytesOfNamelessFiles(): number | undefined {
  if (!existsSync(OPEN_FILES)) return undefined;
  const files = readdirSync(OPEN_FILES).map((name) => statSync(`${OPEN_FILES}/${name}`, { throwIfNoEntry: false }));
  return files.reduce((sum, file) => sum + (file?.isFile() && file.nlink === 0 ? file.size : 0), 0);
}

export const inMebibytes = (bytes: number | undefined): number | null => (bytes === undefined ? null : bytes / 2 ** 20);
