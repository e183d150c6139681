/**
 * One block of the table of edit distances. `row` comes in as the table's row above the block, corner first, and goes
 * out as the block's last row. `column` does the same from left to right, without the corner.
 */
export function block([a, b, row, column]) {
  for (let i = 0; i < a.length; i++) {
    let diagonal = row[0];
    row[0] = column[i];
    for (let j = 0; j < b.length; j++) {
      const best = Math.min(diagonal + (a[i] === b[j] ? 0 : 1), row[j] + 1, row[j + 1] + 1);
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
    column[i] = row[b.length];
  }
}
