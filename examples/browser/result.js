// The last result. It stays on the page, marked as old, until another takes its place.
import { downloadVectors } from './download.js';
import { drawField, drawTimeline, drawVector, rangeOf } from './draw.js';

const METHODS = { diagonal: 'Diagonal', triangular: 'Triangular', cholesky: 'Cholesky', ldl: 'LDLᵀ', lu: 'LU' };

const byId = (id) => document.getElementById(id);
const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

let shown;
let isSaving = false;

export function showResult(result) {
  shown = result;
  const { name, sidesName, X, trace } = result;
  byId('title').textContent = `x for ${name}, with ${sidesName}`;
  Object.assign(byId('column'), { max: X.length, value: 1 });
  byId('columns').hidden = X.length === 1;
  byId('saving').textContent = '';
  showFigures(result);
  showSolution(X[0], result.side);
  showTimeline(trace);
  byId('old').hidden = true;
  byId('result').hidden = false;
}

export function markResultOld() {
  byId('old').hidden = false;
}

function showFigures({ X, stats, milliseconds }) {
  const figures = {
    Unknowns: (X[0].re ?? X[0]).length.toLocaleString('en'),
    'Right-hand sides': X.length.toLocaleString('en'),
    Method: stats.leastSquares ? 'Least squares' : METHODS[stats.kind],
    'Entries of L': stats.nnzL.toLocaleString('en'),
    'Back end': stats.backend,
    Threads: stats.threads,
    Tasks: stats.tasks.toLocaleString('en'),
    'Time to solution': `${Math.round(milliseconds)} ms`,
    'Backward error': stats.backwardError.toExponential(1),
  };
  const rows = Object.entries(figures).flatMap(([name, value]) => [element('dt', name), element('dd', value)]);
  byId('figures').replaceChildren(...rows);
}

function showSolution(solution, side) {
  const x = solution.re ?? solution;
  if (side) drawField(byId('solution'), x, side);
  else drawVector(byId('solution'), x);
  const plotted = solution.re ? 'The real part of x' : side ? 'Temperature' : 'x';
  const [low, high] = rangeOf(x).map((value) => value.toPrecision(3));
  byId('caption').textContent = x.length > 0 ? `${plotted}${side ? '' : ' against its index'}: ${low} to ${high}` : '';
}

function showTimeline(trace) {
  const keys = [...drawTimeline(byId('timeline'), trace)].map(([name, colour]) => {
    const key = element('span', name);
    key.style.borderColor = colour;
    return key;
  });
  byId('legend').replaceChildren(...keys);
}

byId('column').addEventListener('input', ({ target }) => {
  const x = shown.X[target.valueAsNumber - 1];
  if (x) showSolution(x, shown.side);
});

byId('download').addEventListener('click', async () => {
  if (isSaving) return;
  isSaving = true;
  const { X, name, side } = shown;
  const stem = side ? `plate${side}` : name.replace(/(\.\w+)?(\.gz)?$/i, '');
  byId('saving').textContent = 'Writing x…';
  try {
    await downloadVectors(X, `${stem}_x.mtx`);
    byId('saving').textContent = '';
  } catch (error) {
    byId('saving').textContent = `x was not saved. ${error.message}`;
  } finally {
    isSaving = false;
  }
});
