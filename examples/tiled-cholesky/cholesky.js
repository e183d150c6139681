import { commute, read, readWrite } from 'taskfront/runtime';

export const codelets = new URL('./codelets.js', import.meta.url);

/** Submits the tasks that overwrite the lower triangle of the tiled matrix A with its Cholesky factor. */
export function submitCholesky(runtime, A) {
  const { tile, height } = A;
  const submitColumn = (codelet, j) => {
    for (let i = j; i < A.tileRows; i++) {
      runtime.submit(codelet, [readWrite(tile(i, j))], [height(i), height(j)], { priority: -j });
    }
  };
  // The tiles stay in the kernels' own layout from their first task to their last.
  for (let j = 0; j < A.tileRows; j++) submitColumn('pack', j);
  for (let k = 0; k < A.tileRows; k++) {
    runtime.submit('potrf', [readWrite(tile(k, k))], [height(k)], { priority: -k });
    for (let i = k + 1; i < A.tileRows; i++) {
      runtime.submit('trsm', [read(tile(k, k)), readWrite(tile(i, k))], [height(i), height(k)], { priority: -k });
    }
    for (let j = k + 1; j < A.tileRows; j++) {
      // The column that is factorized next is updated first.
      const options = { priority: -j };
      runtime.submit('syrk', [read(tile(j, k)), commute(tile(j, j))], [height(j), height(k)], options);
      for (let i = j + 1; i < A.tileRows; i++) {
        const accesses = [read(tile(i, k)), read(tile(j, k)), commute(tile(i, j))];
        runtime.submit('gemm', accesses, [height(i), height(j), height(k)], options);
      }
    }
    submitColumn('unpack', k);
  }
}
