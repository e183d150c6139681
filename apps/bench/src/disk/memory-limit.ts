// A control group of Linux, whose limit counts the page cache too.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface MemoryLimit {
  /** Put before a command, it runs that in the group. */
  prefix: string[];
  remove(): void;
}

const ROOT = '/sys/fs/cgroup';
const VERSION_1 = { memory: 'memory.limit_in_bytes', swap: 'memory.swappiness' };
const VERSION_2 = { memory: 'memory.max', swap: 'memory.swap.max' };

function makeGroup(parent: string, files: typeof VERSION_1, bytes: number): MemoryLimit | undefined {
  const group = join(parent, `taskfront-bench-${process.pid}`);
  const prefix = ['sh', '-c', 'echo $$ > "$0" && exec "$@"', join(group, 'cgroup.procs')];
  const remove = (): void => rmdirSync(group);
  try {
    mkdirSync(group);
    writeFileSync(join(group, files.memory), String(bytes), { flag: 'r+' });
    if (existsSync(join(group, files.swap))) writeFileSync(join(group, files.swap), '0');
    if (spawnSync(prefix[0], [...prefix.slice(1), 'true']).status === 0) return { prefix, remove };
  } catch {
    // The user may not make a group here, or it has no memory controller.
  }
  if (existsSync(group)) remove();
  return undefined;
}

/** A new group under this process's own. Undefined where none can be made. */
export function limitMemory(bytes: number): MemoryLimit | undefined {
  const groups = existsSync('/proc/self/cgroup') ? readFileSync('/proc/self/cgroup', 'utf8') : '';
  const [first, second] = [/^\d+:memory:(.*)$/m, /^0::(.*)$/m].map((line) => line.exec(groups)?.[1]);
  if (first !== undefined) {
    // A container's own group is mounted as the root.
    const own = join(ROOT, 'memory', first);
    return makeGroup(existsSync(own) ? own : join(ROOT, 'memory'), VERSION_1, bytes);
  }
  // In version 2 a group that holds processes cannot limit its children, so the new one stands beside it.
  return second === undefined ? undefined : makeGroup(join(ROOT, dirname(second)), VERSION_2, bytes);
}
