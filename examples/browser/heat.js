import { SparseMatrix } from 'taskfront';

/** Each heater's centre, radius and power, on a plate of side 1. */
const HEATERS = [
  [0.3, 0.3, 0.1, 1],
  [0.72, 0.45, 0.06, 2.4],
  [0.45, 0.78, 0.08, 1.2],
];
/** Fewer let the page answer a click sooner; more spend less time in turns of the event loop. */
const NODES_PER_TURN = 1 << 15;

/** By a message, since a hidden tab's timers wait a second each. */
function yieldToEventLoop() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => {
    port1.onmessage = resolve;
  }).then(() => port1.close());
}

/** −∇²u = f by five-point differences, on a square plate whose edges are held at 0. */
export async function heatProblem(side, { signal, onProgress }) {
  const n = side * side;
  const entries = n + 2 * side * (side - 1);
  const [colPtr, rowIdx, values] = [new Int32Array(n + 1), new Int32Array(entries), new Float64Array(entries)];
  const b = new Float64Array(n);
  let count = 0;
  const add = (row, value) => {
    rowIdx[count] = row;
    values[count++] = value;
  };
  for (let node = 0; node < n; node++) {
    if (node % NODES_PER_TURN === 0) {
      onProgress({ phase: 'read', fraction: node / n });
      await yieldToEventLoop();
      signal.throwIfAborted();
    }
    const [x, y] = [node % side, Math.floor(node / side)];
    add(node, 4);
    if (x < side - 1) add(node + 1, -1);
    if (y < side - 1) add(node + side, -1);
    colPtr[node + 1] = count;
    for (const [cx, cy, radius, power] of HEATERS) {
      if (((x + 0.5) / side - cx) ** 2 + ((y + 0.5) / side - cy) ** 2 < radius ** 2) b[node] += (1e4 * power) / n;
    }
  }
  return { A: SparseMatrix.fromCsc({ rows: n, cols: n, colPtr, rowIdx, values, symmetric: true }), b };
}
