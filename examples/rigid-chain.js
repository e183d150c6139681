// A chain of rods swings from a fixed point, and is cut on the way. Each time step solves
//
//     [ M  Jᵀ ] [ new velocities ]   [ momenta + step × forces ]
//     [ J  0  ] [ −impulses      ] = [ −errors / step          ]
//
// with a 6×6 block of M for each rod, and 1 to 5 rows of J for each joint.
import { BlockMatrix, factorizeSync } from 'taskfront';

const RODS = 8; // each of 1 kg and 1 m
const INERTIA = { along: 0.02, across: 1 / 12 };
const GRAVITY = 9.81;
const STEP = 1e-3;
const TETHER = 0.5; // metres

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const plus = (a, factor, b) => a.map((value, i) => value + factor * b[i]);
const times = (factor, a) => a.map((value) => factor * value);
const unit = (a) => times(1 / Math.hypot(...a), a);
const identity = (n) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));

// A rod lies along its first axis. The other two start tilted, so that the hinges lead the chain out of its plane.
const rodAt = (x) => ({
  centre: [x, 0, 0],
  axes: [
    [1, 0, 0],
    [0, 0.8, 0.6],
    [0, -0.6, 0.8],
  ],
  velocity: [0, 0, 0, 0, 0, 0],
});
const ground = rodAt(-0.5);
const rods = [];
const joints = [];
for (let k = 0; k < RODS; k++) {
  const rows = [5, 3, 4, 1][k % 4]; // a hinge, a ball joint, a universal joint, a stiff tether
  rods.push(rodAt((rods[k - 1] ?? ground).centre[0] + 1 + (rows === 1 ? TETHER : 0)));
  joints.push({ from: k - 1, to: k, rows });
}

function massOf({ axes: [axis] }) {
  const mass = identity(6);
  for (let i = 0; i < 3; i++) {
    const row = plus(times(INERTIA.across, identity(3)[i]), (INERTIA.along - INERTIA.across) * axis[i], axis);
    mass[3 + i] = [0, 0, 0, ...row];
  }
  return mass;
}
const momentumOf = (rod) => massOf(rod).map((row) => dot(row, rod.velocity));

/** For each row of a joint: its error, and the error's derivatives by the velocities of the two rods. */
function constraintsOf({ from, to, rows }) {
  const [a, b] = [rods[from] ?? ground, rods[to]];
  const [armA, armB] = [times(0.5, a.axes[0]), times(-0.5, b.axes[0])];
  const gap = plus(plus(b.centre, 1, armB), -1, plus(a.centre, 1, armA));
  const apart = (direction, length) => ({
    error: dot(direction, gap) - length,
    byA: times(-1, [...direction, ...cross(armA, direction)]),
    byB: [...direction, ...cross(armB, direction)],
  });
  const square = (u, w) => ({ error: dot(u, w), byA: [0, 0, 0, ...cross(u, w)], byB: [0, 0, 0, ...cross(w, u)] });
  if (rows === 1) return [apart(unit(gap), TETHER)];
  const ball = identity(3).map((direction) => apart(direction, 0));
  return [...ball, square(a.axes[1], b.axes[2]), square(a.axes[1], b.axes[0])].slice(0, rows);
}

const K = new BlockMatrix([...rods.map(() => 6), ...joints.map(({ rows }) => rows)]);
let factor;

function step() {
  const b = new Float64Array(K.order);
  for (const [k, rod] of rods.entries()) {
    const momentum = momentumOf(rod);
    const forces = [0, 0, -GRAVITY, ...cross(momentum.slice(3), rod.velocity.slice(3))];
    K.set(k, k, massOf(rod));
    b.set(plus(momentum, STEP, forces), K.offsetOf(k));
  }
  for (const [j, joint] of joints.entries()) {
    const constraints = constraintsOf(joint);
    const each = (name) => constraints.map((constraint) => constraint[name]);
    if (joint.from >= 0) K.set(RODS + j, joint.from, each('byA'));
    K.set(RODS + j, joint.to, each('byB'));
    b.set(times(-1 / STEP, each('error')), K.offsetOf(RODS + j));
  }

  // While the joints stay the same, so do the ordering and the factor's memory.
  if (factor) factor.refactorizeSync(K);
  else factor = factorizeSync(K, { kind: 'ldl' });
  const x = factor.solveSync(b);

  for (const [k, rod] of rods.entries()) {
    rod.velocity = [...x.subarray(K.offsetOf(k), K.offsetOf(k) + 6)];
    rod.centre = plus(rod.centre, STEP, rod.velocity);
    const [first, second] = rod.axes.map((axis) => plus(axis, STEP, cross(rod.velocity.slice(3), axis)));
    const third = cross(first, second);
    rod.axes = [first, cross(third, first), third].map(unit);
  }
}

function cut(j) {
  joints.splice(j, 1);
  K.removeColumn(RODS + j);
  factor.dispose();
  factor = undefined;
}

const sum = (items, of) => items.reduce((total, item) => total + of(item), 0);
const tail = rods.slice(RODS / 2);
console.log('time s  unknowns  kinetic J  potential J  joint error  height of the tail m');
for (let k = 1; k <= 1200; k++) {
  step();
  if (k % 200 > 0) continue;
  const kinetic = sum(rods, (rod) => dot(rod.velocity, momentumOf(rod)) / 2);
  const potential = sum(rods, (rod) => GRAVITY * rod.centre[2]);
  const error = Math.max(...joints.flatMap(constraintsOf).map((row) => Math.abs(row.error)));
  const height = sum(tail, (rod) => rod.centre[2]) / tail.length;
  const cells = [
    (k * STEP).toFixed(1),
    K.order,
    kinetic.toFixed(2),
    potential.toFixed(2),
    error.toExponential(1),
    height.toFixed(6),
  ];
  console.log(cells.map((cell, i) => String(cell).padStart([6, 8, 9, 11, 11, 20][i])).join('  '));
  if (k === 600) cut(RODS / 2);
}
factor.dispose();
