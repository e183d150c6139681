/** A timed call runs at least `runs` times and `milliseconds` long, but from its second run on stops at `enough`. */
export interface Repeats {
  runs: number;
  milliseconds: number;
  enough: number;
}

export function repeatsFor(quick: boolean): Repeats {
  return quick ? { runs: 1, milliseconds: 0, enough: 0 } : { runs: 3, milliseconds: 800, enough: 3000 };
}

export function describeRepeats({ runs, milliseconds, enough }: Repeats): string {
  if (runs === 1) return 'a single run';
  return `the best of at least ${runs} runs and ${milliseconds} ms (2 runs, if they pass ${enough / 1000} s)`;
}

/** Milliseconds. A sync call is timed without a turn of the event loop. */
export async function timeOf(call: () => unknown): Promise<number> {
  const start = performance.now();
  const result = call();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

/** The least time of each call. They take turns, so that the machine's drift falls on all alike. */
export async function bestInTurn(calls: (() => unknown)[], repeats: Repeats): Promise<number[]> {
  const least = calls.map(() => Number.POSITIVE_INFINITY);
  const wanted = (runs: number, spent: number): boolean =>
    (runs < repeats.runs || spent < repeats.milliseconds) && (runs < 2 || spent < repeats.enough);
  for (let runs = 0, spent = 0; calls.length > 0 && wanted(runs, spent); runs++) {
    for (const [k, call] of calls.entries()) {
      const time = await timeOf(call);
      spent += time / calls.length;
      least[k] = Math.min(least[k], time);
    }
  }
  return least;
}

export const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1];
