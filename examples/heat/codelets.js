/** One explicit step on some rows of a grid of width n. `u` also has the row above and the row below them. */
export function step([u, next], [n]) {
  for (let row = 0; row < next.length; row += n) {
    for (let k = row + 1, end = row + n - 1; k < end; k++) {
      next[k] = 0.2 * (u[k] + u[k + n - 1] + u[k + n] + u[k + n + 1] + u[k + 2 * n]);
    }
  }
}
