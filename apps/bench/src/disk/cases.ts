import { expandSymmetric, type SparseMatrix } from '@taskfront/sparse';
import { MODEL_NAMES, requireProblems } from '../problems';
import type { BenchOptions } from '../suite';

export type Kind = 'cholesky' | 'ldl' | 'lu';

export interface Case {
  name: string;
  kind: Kind;
  A: SparseMatrix;
}

/** Each problem by Cholesky, and `shell` by LDLᵀ and LU too. */
export async function* casesOf(options: BenchOptions): AsyncGenerator<Case> {
  for (const { name, load } of requireProblems(options, MODEL_NAMES)) {
    const A = await load(options.scale);
    yield { name, kind: 'cholesky', A };
    if (name !== 'shell') continue;
    yield { name: 'shell, ldl', kind: 'ldl', A };
    yield { name: 'shell, lu', kind: 'lu', A: expandSymmetric(A) };
  }
}
