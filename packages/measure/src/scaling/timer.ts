// Times a call with tinybench, and finds from the process's CPU time how idle its threads were.
import { setImmediate } from 'node:timers/promises';
import { Bench } from 'tinybench';

/** A call is timed at least `runs` times, and for at least `seconds` in all. */
export interface Effort {
  runs: number;
  seconds: number;
}

/** In seconds, but for the last two. */
export interface Timing {
  median: number;
  min: number;
  max: number;
  /** The standard deviation, which one run does not have. */
  deviation: number | null;
  runs: number;
  /** 1 − CPU time / (threads × elapsed time), over all the runs. */
  idleShare: number | null;
}

/** The system charges CPU time in ticks of up to 16 ms, so fewer milliseconds than this show no idle share. */
export const SHORTEST_FOR_IDLE = 50;
/** Milliseconds between turns of the event loop. Short calls would never give it one, and Ctrl-C needs it. */
const TURN = 50;

/** It runs for the whole of a call, unless the call starts it again or stops it early. */
export class Stopwatch {
  /** In milliseconds. */
  reading?: { elapsed: number; cpu: number };
  private cpu = process.cpuUsage();
  private began = performance.now();

  restart(): void {
    this.cpu = process.cpuUsage();
    this.began = performance.now();
  }

  stop(): NonNullable<Stopwatch['reading']> {
    const elapsed = performance.now() - this.began;
    const { user, system } = process.cpuUsage(this.cpu);
    this.reading ??= { elapsed, cpu: (user + system) / 1000 };
    return this.reading;
  }
}

/** `prepare` runs before each call, and is not timed. */
export async function timeCall(
  call: (watch: Stopwatch) => Promise<unknown>,
  threads: number,
  { runs, seconds }: Effort,
  prepare: (run: number) => void,
): Promise<Timing> {
  const total = { elapsed: 0, cpu: 0 };
  let [run, lastTurn] = [0, Number.NEGATIVE_INFINITY];
  async function beforeEach(): Promise<void> {
    if (performance.now() - lastTurn > TURN) {
      await setImmediate();
      lastTurn = performance.now();
    }
    prepare(++run);
  }
  async function sample() {
    const began = performance.now();
    const watch = new Stopwatch();
    await call(watch);
    const { elapsed, cpu } = watch.stop();
    total.elapsed += elapsed;
    total.cpu += cpu;
    return { overriddenDuration: elapsed, overriddenIterationCost: performance.now() - began };
  }
  const bench = new Bench({ iterations: runs, time: 1000 * seconds, warmup: false, throws: true });
  const [{ result }] = await bench.add('call', sample, { async: true, beforeEach }).run();
  if (result.state !== 'completed') throw new Error(`The timing ended as ${result.state}.`);
  const { p50, min, max, sd, samplesCount } = result.latency;
  return {
    median: p50 / 1000,
    min: min / 1000,
    max: max / 1000,
    deviation: samplesCount > 1 ? sd / 1000 : null,
    runs: samplesCount,
    idleShare: total.elapsed < SHORTEST_FOR_IDLE ? null : Math.max(0, 1 - total.cpu / (threads * total.elapsed)),
  };
}
