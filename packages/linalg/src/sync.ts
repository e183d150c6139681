import { warnOfIgnored } from '@taskfront/errors';
import type { FactorOptions } from '@taskfront/multifrontal';

/** For a sync call. If it returns a factor, that keeps its runtime for the async calls on it. */
export function warnOfThreads(options: FactorOptions, returnsFactor = false): void {
  const reason = 'it works on the calling thread alone';
  if ((options?.threads ?? 1) > 1) warnOfIgnored('A sync call', "'threads'", reason);
  if (options?.runtime && !returnsFactor) warnOfIgnored('A sync call', "'runtime'", reason);
}
