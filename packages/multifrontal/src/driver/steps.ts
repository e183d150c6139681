// Each algorithm is written once, as a generator that yields its heavy steps. The sync call runs them where it stands;
// the async call sends them to the pool.

export interface Step<Result> {
  here(): Result;
  /** Left out when the step is too quick to send. */
  elsewhere?: false | (() => Promise<Result>);
}

export type Steps<Result> = Generator<Step<unknown>, Result, unknown>;

export function* perform<Result>(step: Step<Result>): Steps<Result> {
  return (yield step) as Result;
}

export function runSync<Result>(steps: Steps<Result>): Result {
  for (let state = steps.next(); ; ) {
    if (state.done) return state.value;
    let outcome: unknown;
    try {
      outcome = state.value.here();
    } catch (error) {
      state = steps.throw(error);
      continue;
    }
    state = steps.next(outcome);
  }
}

/** Everything before the first step that is sent runs before this returns. */
export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  for (let state = steps.next(); ; ) {
    if (state.done) return state.value;
    let outcome: unknown;
    try {
      outcome = state.value.elsewhere ? await state.value.elsewhere() : state.value.here();
    } catch (error) {
      state = steps.throw(error);
      continue;
    }
    state = steps.next(outcome);
  }
}
