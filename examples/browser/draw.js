const HEAT = [
  [13, 8, 70],
  [126, 3, 168],
  [204, 71, 120],
  [248, 149, 64],
  [240, 249, 33],
];
const TASK_COLOURS = [
  '#4e79a7',
  '#f28e2b',
  '#59a14f',
  '#e15759',
  '#b07aa1',
  '#76b7b2',
  '#edc948',
  '#9c755f',
  '#ff9da7',
  '#79706e',
  '#1b3a5c',
  '#a0cbe8',
];

export const rangeOf = (x) => [
  x.reduce((a, b) => Math.min(a, b), Infinity),
  x.reduce((a, b) => Math.max(a, b), -Infinity),
];

/** The solution on a square grid, as colours. */
export function drawField(canvas, x, side) {
  canvas.width = canvas.height = side;
  const image = new ImageData(side, side);
  const [low, high] = rangeOf(x);
  for (let node = 0; node < x.length; node++) {
    const level = ((x[node] - low) / (high - low || 1)) * (HEAT.length - 1);
    const stop = Math.min(Math.floor(level), HEAT.length - 2);
    for (let c = 0; c < 3; c++)
      image.data[4 * node + c] = HEAT[stop][c] + (level - stop) * (HEAT[stop + 1][c] - HEAT[stop][c]);
    image.data[4 * node + 3] = 255;
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
}

/** The solution against its index: each column of pixels spans the values that fall in it. */
export function drawVector(canvas, x) {
  const size = 800;
  canvas.width = canvas.height = size;
  const pen = canvas.getContext('2d');
  const [low, high] = rangeOf(x);
  const yOf = (value) => 10 + ((size - 20) * (high - value)) / (high - low || 1);
  pen.fillStyle = '#f1f3f6';
  pen.fillRect(0, 0, size, size);
  pen.fillStyle = TASK_COLOURS[0];
  for (let column = 0; column < size; column++) {
    const first = Math.floor((column * x.length) / size);
    const [least, most] = rangeOf(x.subarray(first, Math.ceil(((column + 1) * x.length) / size)));
    pen.fillRect(column, yOf(most) - 2, 1, yOf(least) - yOf(most) + 4);
  }
}

/** A row for each worker and a bar for each task. Returns the colour of each codelet. */
export function drawTimeline(canvas, { traceEvents }) {
  const [rowHeight, left] = [64, 130];
  const rows = traceEvents.filter(({ ph }) => ph === 'M');
  const tasks = traceEvents.filter(({ ph }) => ph === 'X');
  const [start] = rangeOf(tasks.map(({ ts }) => ts));
  const span = tasks.reduce((longest, { ts, dur }) => Math.max(longest, ts + dur - start), 1);
  canvas.height = rowHeight * rows.length + 36;
  const pen = canvas.getContext('2d');
  const scale = (canvas.width - left) / span;
  const colours = new Map();
  for (const { name, tid, ts, dur } of tasks) {
    if (!colours.has(name)) colours.set(name, TASK_COLOURS[colours.size % TASK_COLOURS.length]);
    pen.fillStyle = colours.get(name);
    pen.fillRect(left + (ts - start) * scale, tid * rowHeight, Math.max(dur * scale - 0.5, 0.5), rowHeight - 8);
  }
  pen.font = '24px system-ui, sans-serif';
  pen.fillStyle = '#56606c';
  for (const { tid, args } of rows) pen.fillText(args.name, 0, tid * rowHeight + 36);
  pen.fillText('0', left, canvas.height - 12);
  pen.textAlign = 'right';
  pen.fillText(`${(span / 1e3).toFixed(1)} ms`, canvas.width, canvas.height - 12);
  return colours;
}
