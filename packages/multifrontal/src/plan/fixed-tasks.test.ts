import { describeTask } from '@taskfront/runtime';
import { expect, test } from 'vitest';
import { factorizeSync } from '../index';
import { grid } from '../matrices.fixture';

function tasksOf(options) {
  const { graphs, fronts } = factorizeSync(grid(12, 12, 12), { blockSize: 16, ordering: 'amd', ...options }).solver
    .engine.store;
  const tasks = Array.from({ length: graphs.factorization.tasks }, (_, id) => describeTask(graphs.factorization, id));
  return { tasks, fronts };
}

/** The fronts whose first factorize can start before the last extend-add from their children. */
function earlyStarters({ tasks }) {
  const lastExtendAdd = new Map();
  for (const [id, { codelet, args }] of tasks.entries()) {
    if (codelet === 'extendAdd' && args[4] > args[3]) lastExtendAdd.set(args[0], id);
  }
  return [...lastExtendAdd].filter(([front, last]) => {
    const start = tasks.findIndex(({ codelet, args }) => codelet === 'factorize' && args[0] === front);
    const reached = new Set([last]);
    for (const id of reached) for (const next of tasks[id].successors) if (next <= start) reached.add(next);
    return start >= 0 && !reached.has(start);
  });
}

test("the graph has every task of the paper's algorithm", () => {
  expect([...new Set(tasksOf({}).tasks.map(({ codelet }) => codelet))].sort()).toEqual([
    'borderFactorize',
    'borderSolve',
    'borderUpdate',
    'extendAdd',
    'factorize',
    'rearrange',
    'solve',
    'subtree',
    'update',
  ]);
});

test("a parent starts before its children's last extend-add, unless barriers forbid it", () => {
  expect(earlyStarters(tasksOf({})).length).toBeGreaterThan(3);
  expect(earlyStarters(tasksOf({ experiment: { barriers: true } }))).toEqual([]);
});

test('small subtrees are single tasks, and update storage is reused', () => {
  const { tasks } = tasksOf({ blockSize: 64 });
  expect(tasks.some(({ codelet, args }) => codelet === 'subtree' && args[1] - args[0] > 1)).toBe(true);
  const { plan, graphs } = factorizeSync(grid(20, 20, 20), { blockSize: 16 }).solver.engine.store;
  const slots = 1 + Math.max(...graphs.places.tileAt) / 16 ** 2;
  expect(slots).toBeLessThan(plan.fronts.firstTile.at(-1) / 4);
});
