// In a process of its own: what the first factorization of a model costs on so many threads.

import { MODELS, type ModelName } from '@taskfront/measure';
import { factorize } from '@taskfront/multifrontal';
import { THREAD_BYTES } from '@taskfront/runtime';

export interface Cost {
  /** Milliseconds of CPU time; the rise of the resident set at its peak; and the part of `peakBytes` that is not the threads'. */
  cpu: number;
  bytes: number;
  planned: number;
}

const [model, scale, threads] = process.argv.slice(2);
const A = MODELS[model as ModelName](Number(scale));
const [start, before] = [process.cpuUsage(), process.memoryUsage.rss()];
const { stats } = await factorize(A, { threads: Number(threads), ordering: 'nd' });
const { user, system } = process.cpuUsage(start);
const planned = stats.peakBytes - stats.threads * THREAD_BYTES;
const cost: Cost = { cpu: (user + system) / 1000, bytes: 1024 * process.resourceUsage().maxRSS - before, planned };
console.log(JSON.stringify(cost));
