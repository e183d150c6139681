/** A page's `process` is a bundler's, whose `emitWarning` may do nothing. */
export const showWarning = (message: string, detail?: string): void =>
  console.warn(`TaskfrontWarning: ${message}`, detail ?? '');
