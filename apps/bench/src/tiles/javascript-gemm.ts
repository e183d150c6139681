/** C loses A·Bᵀ, all row-major of order n, a multiple of 4. It keeps a 4 × 4 block of sums in registers. */
// biome-ignore format: a row of the block is a line
export function javascriptGemm(a: Float64Array, b: Float64Array, c: Float64Array, n: number): void {
  for (let i = 0; i < n * n; i += 4 * n) {
    for (let j = 0; j < n; j += 4) {
      let s00 = 0, s01 = 0, s02 = 0, s03 = 0;
      let s10 = 0, s11 = 0, s12 = 0, s13 = 0;
      let s20 = 0, s21 = 0, s22 = 0, s23 = 0;
      let s30 = 0, s31 = 0, s32 = 0, s33 = 0;
      for (let p = i, q = j * n; p < i + n; p++, q++) {
        const a0 = a[p], a1 = a[p + n], a2 = a[p + 2 * n], a3 = a[p + 3 * n];
        const b0 = b[q], b1 = b[q + n], b2 = b[q + 2 * n], b3 = b[q + 3 * n];
        s00 += a0 * b0; s01 += a0 * b1; s02 += a0 * b2; s03 += a0 * b3;
        s10 += a1 * b0; s11 += a1 * b1; s12 += a1 * b2; s13 += a1 * b3;
        s20 += a2 * b0; s21 += a2 * b1; s22 += a2 * b2; s23 += a2 * b3;
        s30 += a3 * b0; s31 += a3 * b1; s32 += a3 * b2; s33 += a3 * b3;
      }
      const r0 = i + j, r1 = i + j + n, r2 = i + j + 2 * n, r3 = i + j + 3 * n;
      c[r0] -= s00; c[r0 + 1] -= s01; c[r0 + 2] -= s02; c[r0 + 3] -= s03;
      c[r1] -= s10; c[r1 + 1] -= s11; c[r1 + 2] -= s12; c[r1 + 3] -= s13;
      c[r2] -= s20; c[r2 + 1] -= s21; c[r2 + 2] -= s22; c[r2 + 3] -= s23;
      c[r3] -= s30; c[r3 + 1] -= s31; c[r3 + 2] -= s32; c[r3 + 3] -= s33;
    }
  }
}
