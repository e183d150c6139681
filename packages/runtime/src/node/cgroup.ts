// The limits that Linux control groups set for this process. Node's own calls miss a parent's, and take a soft one as hard.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

export type Read = (path: string) => string | undefined;

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** The least of `limitIn` over the process's groups with this controller, and all their parents. */
function leastLimit(read: Read, controller: string, limitIn: (folder: string, unified: boolean) => number): number {
  let least = Number.POSITIVE_INFINITY;
  for (const line of read('/proc/self/cgroup')?.split('\n') ?? []) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (group === undefined) continue;
    const unified = controllers === '';
    if (!unified && !controllers.split(',').includes(controller)) continue;
    // A container often has its own group mounted as the root, which the climb reaches last.
    for (const mount of unified ? [''] : new Set([controllers, controller])) {
      for (let path = posix.normalize(group); ; path = posix.dirname(path)) {
        // No limit is "max" or -1.
        const limit = limitIn(posix.resolve('/sys/fs/cgroup', mount, `.${path}`), unified);
        if (limit > 0) least = Math.min(least, limit);
        if (path === '/') break;
      }
    }
  }
  return least;
}

/** In cores' worth of time. */
export function cpuQuota(read: Read = readIfPresent): number {
  return leastLimit(read, 'cpu', (folder, unified) => {
    const [quota, period] = unified
      ? (read(`${folder}/cpu.max`)?.split(' ') ?? [])
      : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
    return Number(quota) / Number(period);
  });
}

/** In bytes: where the process would be killed. A soft limit only makes the system reclaim its pages sooner. */
export function memoryQuota(read: Read = readIfPresent): number {
  return leastLimit(read, 'memory', (folder, unified) => {
    if (unified) return Number(read(`${folder}/memory.max`));
    // This one includes the parents that a container cannot see.
    const inherited = /^hierarchical_memory_limit (\d+)/m.exec(read(`${folder}/memory.stat`) ?? '')?.[1];
    return Number(inherited ?? read(`${folder}/memory.limit_in_bytes`));
  });
}
