// Turns the user's choices into jobs. Every new choice replaces the job that is running.
import { parallelism } from 'taskfront/runtime';
import { cancelJob, startJob } from './jobs.js';
import { describeProblem, loadProblem } from './problem.js';
import { markResultOld, showResult } from './result.js';
import { solveSystem } from './solve.js';
import { showNotice, showProgress, showStatus } from './status.js';

const form = document.querySelector('form');
const byId = (id) => document.getElementById(id);

let chosenMatrix;
let sidesFile;

function solve(matrix) {
  chosenMatrix = matrix;
  const sides = form.sides.value === 'file' ? sidesFile : form.sides.value;
  const threads = form.threads.valueAsNumber;
  const { name, sidesName } = describeProblem(matrix, sides);
  markResultOld();
  showProgress(name, { phase: 'read', fraction: 0 });
  async function work(signal, onProgress) {
    const { A, B } = await loadProblem(matrix, sides, { signal, onProgress });
    return solveSystem(A, B, { threads, signal, onProgress });
  }
  startJob(work, {
    onProgress: (progress) => showProgress(name, progress),
    onResult(result) {
      showNotice(result.stats.threadsNote);
      showResult({ ...result, name, sidesName, side: matrix.side });
      showStatus('solved', `Solved ${name}.`);
    },
    onError: (error) => showStatus('failed', error.message),
  });
}

const solvePlate = () => solve({ side: form.side.valueAsNumber });
const solveFile = (file) => solve({ file });

function useSidesFile(file) {
  sidesFile = file;
  byId('sides-name').textContent = file.name;
  byId('from-file').disabled = false;
  byId('from-file').checked = true;
  solve(chosenMatrix);
}

function onFile(input, use) {
  input.addEventListener('change', () => {
    const [file] = input.files;
    // Or choosing the same file again would be no change.
    input.value = '';
    if (file) use(file);
  });
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  solvePlate();
});
onFile(form.file, solveFile);
onFile(form.sidesFile, useSidesFile);
byId('choose-matrix').addEventListener('click', () => form.file.click());
byId('choose-sides').addEventListener('click', () => form.sidesFile.click());
for (const radio of form.sides) radio.addEventListener('change', () => solve(chosenMatrix));
byId('again').addEventListener('click', () => solve(chosenMatrix));
byId('cancel').addEventListener('click', () => {
  if (cancelJob()) showStatus('cancelled', 'Cancelled.');
});
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  const [file] = event.dataTransfer.files;
  if (file) (byId('sides').contains(event.target) ? useSidesFile : solveFile)(file);
});

const { available, reason } = parallelism();
showNotice(reason);
form.threads.value = available ? Math.min(navigator.hardwareConcurrency, 64) : 1;
solvePlate();
