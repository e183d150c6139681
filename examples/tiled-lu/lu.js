import { read, readWrite } from 'taskfront/runtime';

export const codelets = new URL('./codelets.js', import.meta.url);

/** An n × n matrix of zeros in row-major block columns, each with room for the interchanges of its panel. */
export function blockColumns(runtime, n, blockSize) {
  const blocks = Array.from({ length: Math.ceil(n / blockSize) }, (_, k) => {
    const width = Math.min(blockSize, n - k * blockSize);
    const [column, pivots] = [runtime.vector(n * width), runtime.vector(width, Int32Array)];
    return { column, pivots, width, height: n - k * blockSize };
  });
  const blockOf = (j) => blocks[Math.floor(j / blockSize)];
  const place = (i, j) => i * blockOf(j).width + (j % blockSize);
  return {
    blocks,
    get: (i, j) => blockOf(j).column.view[place(i, j)],
    set(i, j, value) {
      blockOf(j).column.view[place(i, j)] = value;
    },
    /** The row that step j interchanged with row j. A panel counts its rows from its diagonal. */
    pivot: (j) => j - (j % blockSize) + blockOf(j).pivots.view[j % blockSize],
  };
}

/** Submits the tasks that overwrite A with L and U of P A = L U, by partial pivoting. */
export function submitLu(runtime, { blocks }) {
  for (const [k, { column: panel, pivots, height, width }] of blocks.entries()) {
    // A task (k, j) has a longer path ahead the smaller k + j is, so the next panels overtake this one's far updates.
    runtime.submit('factorize', [readWrite(panel), readWrite(pivots)], [height, width], { priority: -2 * k });
    for (let j = k + 1; j < blocks.length; j++) {
      const accesses = [read(panel), read(pivots), readWrite(blocks[j].column)];
      runtime.submit('update', accesses, [height, blocks[j].width, width], { priority: -k - j });
    }
    // Nothing waits for the finished columns, so they fill idle time.
    for (const left of blocks.slice(0, k)) {
      const accesses = [read(pivots), readWrite(left.column)];
      runtime.submit('interchange', accesses, [height, left.width], { priority: -2 * blocks.length });
    }
  }
}
