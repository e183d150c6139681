import type { Columns } from './columns';

/** 'symmetric' means Zᵀ = Z, and 'hermitian' means Zᴴ = Z. Either stores only the lower triangle. */
export type ComplexSymmetry = 'general' | 'symmetric' | 'hermitian';

/** Element k is `re[k]` + i `im[k]`. */
export interface ComplexVector<Part = Float64Array<ArrayBuffer>> {
  re: Part;
  im: Part;
}

export type ComplexColumns = Omit<Columns, 'values'> & ComplexVector<Float64Array>;
