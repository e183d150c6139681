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

/** The cores' worth of time that Linux control groups allow this process: the least over its groups and their parents. */
export function cpuQuota(read: Read = readIfPresent): number {
  let least = Number.POSITIVE_INFINITY;
  for (const line of read('/proc/self/cgroup')?.split('\n') ?? []) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (group === undefined) continue;
    const unified = controllers === '';
    if (!unified && !controllers.split(',').includes('cpu')) continue;
    // A container often has its own group mounted as the root, which the climb reaches last.
    for (const mount of unified ? [''] : new Set([controllers, 'cpu'])) {
      for (let path = posix.normalize(group); ; path = posix.dirname(path)) {
        const folder = posix.resolve('/sys/fs/cgroup', mount, `.${path}`);
        const [quota, period] = unified
          ? (read(`${folder}/cpu.max`)?.split(' ') ?? [])
          : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
        // No limit is "max" or -1.
        const cores = Number(quota) / Number(period);
        if (cores > 0) least = Math.min(least, cores);
        if (path === '/') break;
      }
    }
  }
  return least;
}
