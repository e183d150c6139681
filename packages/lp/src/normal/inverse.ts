/** (A Θ Aᵀ)⁻¹, as far as round-off lets one factorization give it. */
export interface Inverse {
  /** Call after each factorization. */
  update(theta: Float64Array): Promise<void>;
  /** `out` may be `b`. */
  apply(b: Float64Array, out: Float64Array): Promise<unknown>;
}
