/** The latest job's controller, while it runs. */
let running;
let lastJob = Promise.resolve();

/**
 * Runs `work(signal, onProgress)` in place of the job before it. Once a job is cancelled or replaced,
 * none of its callbacks is called, so its result cannot pass for a later job's.
 */
export function startJob(work, { onProgress, onResult, onError }) {
  cancelJob();
  running = new AbortController();
  const { signal } = running;
  // The last job frees its factor first, so that two never compete for memory.
  lastJob = lastJob.then(async () => {
    if (signal.aborted) return;
    try {
      const result = await work(signal, (progress) => signal.aborted || onProgress(progress));
      if (!signal.aborted) onResult(result);
    } catch (error) {
      if (!signal.aborted) onError(error);
    } finally {
      if (!signal.aborted) running = undefined;
    }
  });
}

/** Returns whether there was a job to cancel. */
export function cancelJob() {
  if (!running) return false;
  running.abort();
  running = undefined;
  return true;
}
