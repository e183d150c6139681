// The status line, the progress bar and the Cancel button.
const PHASES = { read: 'Reading', analyze: 'Analysis', factorize: 'Factorization', solve: 'Solve' };

const [status, bar, step, cancel] = ['status', 'progress', 'step', 'cancel'].map((id) => document.getElementById(id));

/** `state` is 'working', 'solved', 'cancelled' or 'failed'. */
export function showStatus(state, text) {
  status.dataset.state = state;
  // A screen reader speaks every write, even of the same text.
  if (status.textContent !== text) status.textContent = text;
  // Not `disabled`, which would take the keyboard's focus away.
  cancel.setAttribute('aria-disabled', state !== 'working');
  if (state === 'working') return;
  bar.value = state === 'solved' ? 1 : 0;
  step.textContent = state === 'solved' ? 'Done' : 'Stopped';
}

/** Percentages stay out of the status line, so that only a change of phase is announced. */
export function showProgress(name, { phase, fraction }) {
  showStatus('working', `Solving ${name}: ${PHASES[phase].toLowerCase()}…`);
  const phases = Object.keys(PHASES);
  const percent = fraction > 0 ? `, ${Math.floor(100 * fraction)}%` : '';
  step.textContent = `${PHASES[phase]} (${phases.indexOf(phase) + 1} of ${phases.length})${percent}`;
  // Some phases report nothing until they end. A bar without a value shows activity, and claims no fraction.
  if (fraction > 0) bar.value = fraction;
  else bar.removeAttribute('value');
}

export function showNotice(text) {
  Object.assign(document.getElementById('notice'), { hidden: !text, textContent: text ?? '' });
}
