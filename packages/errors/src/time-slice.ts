/** How long an async call keeps the calling thread from its event loop. Less answers sooner, and costs more turns. */
export const SLICE_MILLISECONDS = 10;

/** Operations between looks at the clock. More overruns the slice; fewer spends the time on looking. */
export const WORK_A_CHECK = 2 ** 19;
