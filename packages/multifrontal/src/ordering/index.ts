import { analyzePattern, type OrderingOptions, type Pattern, type SymbolicFactor } from '@taskfront/sparse';

export type { OrderingOptions };

export const symbolicSync = analyzePattern;

export async function symbolicAsync(
  pattern: Pattern,
  options: OrderingOptions & { threads: number; runtime?: unknown; signal?: AbortSignal },
): Promise<SymbolicFactor> {
  options.signal?.throwIfAborted();
  return symbolicSync(pattern, options);
}
