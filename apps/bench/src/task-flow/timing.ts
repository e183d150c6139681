import { Bench } from 'tinybench';

/** The best of some runs, in milliseconds, as the C peers report theirs. `prepare` is not timed. */
export async function bestTime(
  run: () => Promise<unknown>,
  iterations: number,
  prepare?: () => void | Promise<void>,
): Promise<number> {
  const bench = new Bench({ iterations, time: 0, warmup: false, throws: true });
  const [{ result }] = await bench.add('run', run, { async: true, beforeEach: prepare }).run();
  if (result.state !== 'completed') throw new Error(`The benchmark ended as ${result.state}.`);
  return result.latency.min;
}
