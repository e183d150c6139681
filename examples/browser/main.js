import { factorize, readComplexMatrix, readMatrix } from 'taskfront';
import { parallelism } from 'taskfront/runtime';
import { drawField, drawTimeline, drawVector, rangeOf } from './draw.js';
import { heatProblem } from './heat.js';

const METHODS = { diagonal: 'Diagonal', triangular: 'Triangular', cholesky: 'Cholesky', ldl: 'LDLᵀ', lu: 'LU' };

const form = document.querySelector('form');
const fieldset = document.querySelector('fieldset');
const byId = (id) => document.getElementById(id);
const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

function setStatus(state, text) {
  byId('status').dataset.state = state;
  byId('status').textContent = text;
  fieldset.disabled = state === 'working';
}

async function solve(name, loadProblem) {
  if (fieldset.disabled) return;
  setStatus('working', `Solving ${name}…`);
  clearResults();
  let factor;
  try {
    const { A, b, side } = await loadProblem();
    const start = performance.now();
    const onProgress = ({ phase, fraction }) =>
      setStatus('working', `Solving ${name}… ${phase}, ${Math.round(100 * fraction)}%`);
    // What solve(A, b) does, but with the factor in hand for its figures and its trace.
    const options = { kind: 'auto', expectedFactorizations: 1, threads: form.threads.valueAsNumber };
    factor = await factorize(A, { ...options, trace: true, onProgress });
    const x = await factor.solve(b, { refine: true });
    showNotice(factor.stats.threadsNote);
    showFigures({
      Unknowns: A.cols.toLocaleString('en'),
      Method: factor.stats.leastSquares ? 'Least squares' : METHODS[factor.stats.kind],
      'Entries of L': factor.stats.nnzL.toLocaleString('en'),
      'Back end': factor.stats.backend,
      Threads: factor.stats.threads,
      Tasks: factor.stats.tasks.toLocaleString('en'),
      'Time to solution': `${Math.round(performance.now() - start)} ms`,
      'Backward error': factor.stats.backwardError.toExponential(1),
    });
    showSolution(x, side);
    showTimeline(factor.trace());
    setStatus('solved', `Solved ${name}.`);
  } catch (error) {
    setStatus('failed', error.message);
  } finally {
    factor?.dispose();
  }
}

function showNotice(text) {
  Object.assign(byId('notice'), { hidden: !text, textContent: text ?? '' });
}

function clearResults() {
  for (const id of ['figures', 'caption', 'legend']) byId(id).replaceChildren();
  for (const canvas of [byId('solution'), byId('timeline')]) {
    canvas.getContext('2d').clearRect(0, 0, canvas.width, canvas.height);
  }
}

function showFigures(figures) {
  const rows = Object.entries(figures).flatMap(([name, value]) => [element('dt', name), element('dd', value)]);
  byId('figures').replaceChildren(...rows);
}

function showSolution(solution, side) {
  const x = solution.re ?? solution;
  const plotted = solution.re ? 'The real part of x' : 'x';
  if (side) drawField(byId('solution'), x, side);
  else drawVector(byId('solution'), x);
  if (x.length === 0) return;
  const [low, high] = rangeOf(x).map((value) => value.toPrecision(3));
  byId('caption').textContent =
    `${side ? 'Temperature' : `${plotted} against its index, for b of all ones`}: ${low} to ${high}`;
}

function showTimeline(trace) {
  const keys = [...drawTimeline(byId('timeline'), trace)].map(([name, colour]) => {
    const key = element('span', name);
    key.style.borderColor = colour;
    return key;
  });
  byId('legend').replaceChildren(...keys);
}

function solvePlate() {
  const side = form.side.valueAsNumber;
  return solve(`a plate of ${side} × ${side}`, () => ({ ...heatProblem(side), side }));
}

function solveFile(file) {
  if (!file) return;
  return solve(file.name, async () => {
    const A = await readMatrix(file).catch((error) =>
      error.message.includes('readComplexMatrix') ? readComplexMatrix(file) : Promise.reject(error),
    );
    return { A, b: new Float64Array(A.rows).fill(1) };
  });
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  solvePlate();
});
form.file.addEventListener('change', () => {
  solveFile(form.file.files[0]);
  // Or choosing the same file again would be no change.
  form.file.value = '';
});
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  solveFile(event.dataTransfer.files[0]);
});

const { available, reason } = parallelism();
showNotice(reason);
form.threads.value = available ? Math.min(navigator.hardwareConcurrency, 64) : 1;
solvePlate();
