// Seeded pencils with a chosen spectrum, and a check of `eigs` on them that shares no code with it.
//
// The core is A = Pᵀ diag(a) P and M = Pᵀ diag(m) P, so eigenvalue j is a[j] / m[j], and P x shows which eigenvectors x holds.
// Further unknowns leave those eigenvalues as they are. Last, the unknowns are shuffled, and get units and phases.
import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { dot, generator, shuffled } from '../../../multifrontal/src/matrices.fixture';
import { range } from '../problems.fixture';

const ascending = (list) => [...list].sort((a, b) => a - b);

function diceOf(seed) {
  const random = generator(seed);
  for (let k = 0; k < 4; k++) random();
  const below = (n) => Math.floor(n * random());
  return {
    random,
    below,
    signed: () => 2 * random() - 1,
    chance: (p) => random() < p,
    pick: (list) => list[below(list.length)],
    power: (low, high) => 10 ** (low + (high - low) * random()),
  };
}

function spectrumOf(n, { random, below, signed, chance, pick, power }) {
  const levels = range(1 + below(6)).map(() => pick([below(5), signed(), random()]));
  const width = power(-15, -3);
  const draw = pick([
    signed,
    random,
    (j) => j - (n >> 1),
    () => pick(levels),
    () => pick(levels) + width * signed(),
    () => pick(levels) + power(-15, -2) * signed(),
    () => (chance(0.5) ? pick(levels) : signed()),
    () => (chance(0.3) ? 0 : random()),
    () => power(-6, 0),
    () => power(-4, 0) * (chance(0.3) ? -1 : 1),
  ]);
  const offset = chance(0.25) ? pick([1, -1]) * power(0, 7) : 0;
  return range(n).map((j) => draw(j) + offset);
}

/** Rotations of random pairs of columns; and unless P is to be orthogonal, one mild shear of each. */
function mixing(n, isOrthogonal, { below, pick, signed }) {
  const P = range(n).map((i) => new Float64Array(n).fill(1, i, i + 1));
  for (let count = n > 1 ? pick([0, n >> 1, n, 2 * n, 5 * n]) : 0; count > 0; count--) {
    const p = below(n);
    const [q, angle] = [(p + 1 + below(n - 1)) % n, Math.PI * signed()];
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    for (const row of P) [row[p], row[q]] = [c * row[p] - s * row[q], s * row[p] + c * row[q]];
  }
  for (let j = n - 1; !isOrthogonal && j > 0; j--) {
    const shear = 0.6 * signed();
    for (const row of P) row[j] += shear * row[j - 1];
  }
  return P;
}

function congruence(P, diagonal) {
  const rows = P.map(() => new Array(P.length).fill(0));
  for (const [k, row] of P.entries()) {
    const used = range(P.length).filter((i) => row[i] !== 0);
    for (const i of used) for (const j of used) rows[i][j] += diagonal[k] * (row[i] * row[j]);
  }
  return rows;
}

/** The core's diagonals, a and m. An eigenvalue with m = 0 is infinite. */
function diagonalsOf(kind, n, dice) {
  const { chance, pick, power, random } = dice;
  const values = spectrumOf(n, dice);
  const size = Math.max(...values.map(Math.abs)) || 1;
  if (kind === 'buckling') {
    const [pulled, ofPulled] = [pick([0.1, 0.5, 0.9]), pick([1, 1, power(-3, 0), power(0, 3)])];
    const isInverse = chance(0.5);
    const m = values.map((value) => (isInverse || Math.abs(value) < 1e-6 * size ? value / size : size / value));
    const largest = Math.max(...m.map(Math.abs)) || 1;
    const loads = m.map((value) =>
      Math.abs(value) < 1e-6 * largest ? 0 : (value / largest) * (chance(pulled) ? -ofPulled : 1),
    );
    loads[0] = -ofPulled * (0.5 + random());
    const most = Math.max(...loads.map(Math.abs));
    return [loads.map(() => 1), loads.map((value) => (Math.abs(value) < 1e-6 * most ? 0 : value))];
  }
  const massless = kind === 'generalized' && chance(0.3) ? pick([0.1, 0.5]) : 0;
  const m = values.map((_, j) => (j > 0 && chance(massless) ? 0 : 1));
  return [values.map((value, j) => (m[j] ? value : size * pick([1, 1, -1]) * (0.5 + random()))), m];
}

/** Adds the further unknowns to A and M, and returns the finite eigenvalues that they bring. */
function extend(kind, A, M, size, { below, chance, pick, power, random, signed }) {
  const core = A.length;
  const added = [];
  const grow = (stiffness, mass) => {
    for (const [rows, entry] of [
      [A, stiffness],
      [M, mass],
    ]) {
      for (const row of rows) row.push(0);
      rows.push([...rows.map(() => 0), entry]);
    }
    return A.length - 1;
  };
  const join = (i, j, value) => {
    A[i][j] += value;
    if (i !== j) A[j][i] += value;
  };
  const some = (p) => range(chance(p) ? pick([1, 2, 5, Math.min(core, 20)]) : 0);
  for (const _ of some(0.2)) {
    // An empty row.
    if (kind === 'buckling') grow(1, 0);
    else grow(0, 1);
    if (kind !== 'buckling') added.push(0);
  }
  // In buckling, a huge one counts as infinite. A mild one would change the others, if it were tied to them.
  const isMild = chance(0.3);
  const penalty = size * (isMild ? power(4, 9) : power(kind === 'buckling' ? 24 : 18, 30));
  for (const _ of some(0.2)) {
    const mass = kind === 'standard' ? 1 : pick(kind === 'buckling' ? [0, 1, -1] : [0, 1, 1]);
    join(grow(penalty, mass), below(core), isMild ? 0 : size * signed());
    if (mass !== 0 && (isMild || kind !== 'buckling')) added.push(penalty / mass);
  }
  if (kind === 'standard') return added;
  for (const _ of some(0.2)) {
    // A massless unknown, which a spring ties to another.
    const [spring, other] = [size * (0.5 + random()), below(core)];
    join(grow(spring, 0), other, -spring);
    join(other, other, spring);
  }
  for (const _ of kind === 'buckling' ? [] : some(0.15)) {
    // An unknown that a multiplier holds at zero.
    const held = grow(size * signed(), 1);
    join(held, below(core), size * signed());
    join(grow(0, 0), held, size * (0.5 + random()));
  }
  return added;
}

function matrixOf(rows, { order, units, phases }, scale) {
  const [i, j, re, im] = [[], [], [], []];
  for (const [r, p] of order.entries()) {
    for (const [c, q] of order.entries()) {
      if (c > r || rows[p][q] === 0) continue;
      const [value, angle] = [rows[p][q] * scale * units[p] * units[q], phases ? phases[q] - phases[p] : 0];
      i.push(r);
      j.push(c);
      re.push(value * Math.cos(angle));
      im.push(value * Math.sin(angle));
    }
  }
  const shape = { rows: order.length, cols: order.length, i, j };
  if (phases) return ComplexMatrix.fromTriplets({ ...shape, re, im, symmetry: 'hermitian' });
  return SparseMatrix.fromTriplets({ ...shape, values: re, symmetric: true });
}

function selectionOf(spectrum, isWhole, isBuckling, size, { below, chance, pick, power, random, signed }) {
  const point = () => {
    const at = below(spectrum.length);
    const [value, next] = [spectrum[at], spectrum[at + 1] ?? spectrum[at] + size];
    const beside = value + size * signed() * power(-14, 0);
    return pick([
      value,
      value,
      (value + next) / 2,
      value + random() * (next - value),
      beside,
      0,
      size * signed() * power(0, isWhole ? pick([6, 6, 40]) : 6),
    ]);
  };
  const positive = isBuckling ? spectrum.filter((value) => value > 0).length : spectrum.length;
  const how = pick([
    'sigma',
    'sigma',
    'interval',
    ...(isWhole ? ['largest'] : []),
    ...(isWhole || positive ? ['smallest'] : []),
  ]);
  const count = pick([undefined, undefined, true, false]);
  if (how === 'interval') {
    const [low, high] = ascending([point(), point()]);
    return { count, interval: [isWhole && chance(0.1) ? -Infinity : low, isWhole && chance(0.1) ? Infinity : high] };
  }
  const most = how === 'smallest' ? positive : spectrum.length;
  const k =
    most === 0 || (isWhole && chance(0.1))
      ? undefined
      : Math.min(most, pick([1, 1, 2, 3, 5, 8, 13, 40, 1 + below(most)]));
  return { k, count, ...(how === 'sigma' ? { sigma: point() } : { which: how }) };
}

export function chosenSpectrum(seed) {
  const dice = diceOf(seed);
  const { below, chance, pick, power, random } = dice;
  const kind = pick(['standard', 'generalized', 'buckling']);
  const n = chance(0.02) ? 90 + below(110) : pick([1 + below(5), 3 + below(15), 10 + below(20), 20 + below(40)]);
  const [a, m] = diagonalsOf(kind, n, dice);
  const isLumped = kind === 'standard' || (kind === 'generalized' && !m.includes(0) && chance(0.4));
  const P = mixing(n, isLumped, dice);
  const [A, M] = [congruence(P, a), isLumped ? range(n).map((i) => range(n).map((j) => +(i === j))) : congruence(P, m)];
  const [ofA, ofM] = [a, m].map((diagonal) => Math.max(...diagonal.map(Math.abs)) || 1);
  const finite = a.map((value, j) => value / m[j]).filter(Number.isFinite);
  const spectrum = ascending([...finite, ...extend(kind, A, M, ofA, dice)]);
  // Rounding turns a null vector of the core's M into an eigenvalue near 10¹⁶, so what lies past that cannot be asked for.
  const reach = m.includes(0) ? spectrum.filter((value) => Math.abs(value) < 1e15 * ofA) : spectrum;
  const selection = selectionOf(reach, reach.length === spectrum.length, kind === 'buckling', ofA / ofM, dice);

  const spread = kind === 'standard' ? 0 : pick([0, 3, 12]);
  const frame = {
    order: shuffled(A.length, random),
    units: A.map(() => power(-spread, spread)),
    phases: chance(0.08) ? A.map(() => 6 * random()) : undefined,
  };
  const [scaleA, scaleM] = [chance(0.5) ? power(-12, 12) : 1, kind !== 'standard' && chance(0.5) ? power(-12, 12) : 1];
  const unit = scaleA / scaleM;
  const options = {
    ...selection,
    M: kind === 'standard' ? undefined : matrixOf(M, frame, scaleM),
    sigma: selection.sigma === undefined ? undefined : selection.sigma * unit,
    interval: selection.interval?.map((end) => end * unit),
    backend: chance(0.2) ? 'wasm' : 'auto',
  };
  const scale = Math.sqrt(kind === 'buckling' ? scaleA : scaleM);
  const known = { kind, A, M, P, a, m, ofA, ofM, spectrum, selection, frame, unit, scale };
  return { A: matrixOf(A, frame, scaleA), options, known };
}

/** The real and the imaginary part of a vector, in the core's order and units. */
function partsOf(vector, { frame: { order, units, phases }, scale }) {
  const parts = range(phases ? 2 : 1).map(() => new Float64Array(order.length));
  for (const [r, p] of order.entries()) {
    const [re, im] = phases ? [vector.re[r], vector.im[r]] : [vector[r], 0];
    const [c, s] = phases ? [Math.cos(phases[p]), Math.sin(phases[p])] : [1, 0];
    parts[0][p] = (c * re - s * im) * units[p] * scale;
    if (phases) parts[1][p] = (s * re + c * im) * units[p] * scale;
  }
  return parts;
}

/** What is wrong with the values: each must be an eigenvalue of its own, and none that is left out may be better. */
function faultOfValues(values, { kind, spectrum, selection, ofA, ofM }) {
  const { k, which, sigma, interval } = selection;
  // Rounding the entries of A and M moves an eigenvalue by some ε times the second term.
  const slack = (value) =>
    3e-11 * Math.abs(value) +
    (Math.abs(value) > 1e15 * ofA
      ? 0
      : 2e-12 * (ofA + Math.abs(value) * ofM) * (kind === 'buckling' ? Math.abs(value) : 1));
  const isPositive = kind === 'buckling' && which === 'smallest';
  const left = spectrum.filter((value) => !isPositive || value > 0);
  if (!interval && values.length !== (k ?? Math.min(6, left.length))) return `${values.length} values`;
  for (const [c, value] of values.entries()) {
    if (c > 0 && !(values[c - 1] <= value)) return 'the values do not ascend';
    const errors = left.map((exact) => Math.abs(exact - value));
    const at = errors.indexOf(Math.min(...errors));
    if (!(errors[at] <= slack(left[at]))) return `${value} is no eigenvalue`;
    left.splice(at, 1);
  }
  if (interval) {
    const depth = (value) => Math.min(value - interval[0], interval[1] - value);
    const stray = values.find((value) => depth(value) < -slack(value));
    const missed = left.find((value) => depth(value) > 2 * slack(value));
    return stray !== undefined ? `${stray} is outside` : missed !== undefined && `${missed} is missing`;
  }
  const lead = (x, y) => {
    if (sigma === undefined) return which === 'largest' ? x - y : y - x;
    return x < sigma === y < sigma ? (x < sigma ? x - y : y - x) : Math.abs(y - sigma) - Math.abs(x - sigma);
  };
  const missed = left.find((exact) =>
    values.some((value) => lead(exact, value) > 2 * Math.max(slack(exact), slack(value))),
  );
  return missed !== undefined && `${missed} is missing`;
}

/** The vectors have unit length, so no residual here is divided by anything that a wrong one could make large. */
function faultOfVectors(values, vectors, known) {
  const { kind, A, M, P, a, m, ofA, ofM } = known;
  const all = vectors.map((vector) => partsOf(vector, known));
  for (const [c, parts] of all.entries()) {
    const value = values[c];
    const size = ofA + Math.abs(value) * ofM;
    const [ax, mx] = [A, M].map((rows) => parts.map((x) => rows.map((row) => dot(row, x))));
    for (const [part, x] of parts.entries()) {
      const residual = Math.max(
        ...A.map((row, i) => Math.abs(ax[part][i] - value * mx[part][i]) / Math.sqrt(size * (size + Math.abs(row[i])))),
      );
      if (!(residual <= 1e-9)) return `the residual of ${value} is ${residual}`;
      const foreign = Math.max(...P.map((row, j) => Math.abs(dot(row, x) * (a[j] - value * m[j])) / size));
      if (!(foreign <= 1e-9)) return `the vector of ${value} holds ${foreign} of another`;
    }
    const [re, im] = kind === 'buckling' ? ax : mx;
    for (const [d, [u, v]] of all.slice(0, c + 1).entries()) {
      const product = v ? [dot(u, re) + dot(v, im), dot(u, im) - dot(v, re)] : [dot(u, re), 0];
      const error = Math.hypot(product[0] - +(c === d), product[1]);
      if (!(error <= 1e-10)) return `vectors ${c} and ${d} are ${error} from orthonormal`;
    }
  }
  return false;
}

/** What is wrong with a result, or false. */
export function faultOf({ values, vectors, counted }, known) {
  const { k, count = k !== 1, interval } = known.selection;
  if ((count || interval) && !counted) return 'it is not counted';
  if (vectors.length !== values.length) return `${vectors.length} vectors`;
  const plain = Array.from(values, (value) => value / known.unit);
  return faultOfValues(plain, known) || faultOfVectors(plain, vectors, known);
}
