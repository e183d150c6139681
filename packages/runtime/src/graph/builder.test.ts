import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../inspect/simulate';
import { withCode } from '../threads.fixture';
import { accessTo, COMMUTE, commutes, READ, reads, WRITE, writes } from './access';
import { GraphBuilder } from './builder';
import { runGraphSync } from './run-sync';
import { describeTask, type TaskGraph, UNPLACED } from './task-graph';

const HANDLES = 4;
type Accesses = [handle: number, mode: number][];

const programs = fc.array(
  fc.array(fc.tuple(fc.nat(HANDLES - 1), fc.constantFrom(READ, COMMUTE, WRITE)), { maxLength: 4 }),
  { maxLength: 40, size: 'max' },
);

function build(program: Accesses[]): TaskGraph {
  const builder = new GraphBuilder();
  for (let handle = 0; handle < HANDLES; handle++) builder.handle();
  for (const [task, accesses] of program.entries()) {
    builder.submit(
      'task',
      accesses.map(([handle, mode]) => accessTo(handle, mode)),
      [task],
      1 + (task % 5),
    );
  }
  return builder.finish();
}

const modeOn = (accesses: Accesses, handle: number): number =>
  Math.max(0, ...accesses.filter(([other]) => other === handle).map(([, mode]) => mode));

/** The definition: two tasks on a handle are ordered unless they, and all between them, only read or only commute. */
function mustFollow(program: Accesses[], task: number): number[] {
  return [...program.keys()].filter((later) =>
    program[task].some(([handle]) => {
      if (later <= task || modeOn(program[later], handle) === 0) return false;
      const modes = new Set(program.slice(task, later + 1).map((accesses) => modeOn(accesses, handle)));
      modes.delete(0);
      return modes.size > 1 || modes.has(WRITE);
    }),
  );
}

function closure(task: number, successors: (task: number) => number[]): Set<number> {
  const reached = new Set([task]);
  for (const node of reached) for (const next of successors(node)) reached.add(next);
  return reached;
}

test('the graph orders exactly the tasks that conflict', () => {
  const property = fc.property(programs, (program) => {
    const graph = build(program);
    const defined = program.map((_, task) => mustFollow(program, task));
    for (const task of program.keys()) {
      expect(closure(task, (node) => describeTask(graph, node).successors)).toEqual(closure(task, (n) => defined[n]));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a simulated schedule keeps the order, and keeps commuting tasks apart, under every policy', () => {
  const policies = fc.record({ locality: fc.boolean(), priorities: fc.boolean() });
  const property = fc.property(programs, fc.integer({ min: 1, max: 128 }), policies, (program, workers, policy) => {
    const { trace, makespan, work, criticalPath } = simulate(build(program), { workers, policy });
    const { start, end } = trace;
    expect(makespan).toBeGreaterThanOrEqual(Math.max(criticalPath, work / workers));
    expect(makespan).toBeLessThanOrEqual(work);
    for (const [task, accesses] of program.entries()) {
      expect(end[task] - start[task]).toBe(1 + (task % 5));
      expect(mustFollow(program, task).filter((later) => start[later] < end[task])).toEqual([]);
      const rivals = [...program.keys()].filter(
        (other) =>
          other !== task &&
          (trace.worker[other] === trace.worker[task] ||
            accesses.some(([handle, mode]) => mode === COMMUTE && modeOn(program[other], handle) > 0)),
      );
      expect(rivals.filter((other) => start[other] < end[task] && start[task] < end[other])).toEqual([]);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 150 });
});

test('the edges between two large groups are linear in their sizes', () => {
  const builder = new GraphBuilder();
  const x = builder.handle();
  for (const access of [reads, commutes, reads]) for (let k = 0; k < 1000; k++) builder.submit('t', [access(x)], [], 1);
  const graph = builder.finish();
  expect(graph.tasks).toBe(3000);
  expect(graph.successors.length).toBe(4000);
  expect(describeTask(graph, 0).successors).toHaveLength(1000);
});

test('a priority is the cost of the longest path from the task', () => {
  const builder = new GraphBuilder();
  const x = builder.handle();
  builder.submit('write', [writes(x)], [], 1);
  builder.submit('read', [reads(x)], [], 10);
  builder.submit('read', [reads(x)], [], 100);
  builder.submit('write', [writes(x)], [], 1000);
  expect([...builder.finish().priority]).toEqual([1101, 1010, 1100, 1000]);
});

test('runGraphSync gives each task its own copy of the numbers, in program order', () => {
  const builder = new GraphBuilder();
  const args = [0, 2 ** 40 + 0.5];
  for (args[0] = 0; args[0] < 100; args[0]++) builder.submit('log', [], args, args[0]);
  const log: number[][] = [];
  const program = () => ({ log: (all: Float64Array, at: number) => log.push([all[at], all[at + 1]]) });
  const { durations } = runGraphSync(structuredClone(builder.finish()), program, null, { profile: true });
  expect(log).toEqual(Array.from({ length: 100 }, (_, k) => [k, 2 ** 40 + 0.5]));
  expect(durations).toHaveLength(100);
});

test('an unknown handle, a bad cost and a missing codelet are refused', () => {
  const builder = new GraphBuilder();
  expect(() => builder.submit('t', [reads(0)], [], 1)).toThrow(withCode('INVALID_INPUT', /no handle/));
  expect(() => builder.submit('t', [], [], Number.NaN)).toThrow(withCode('INVALID_INPUT', /cost/));
  builder.submit('t', [], [], 1);
  expect(() => runGraphSync(builder.finish(), () => ({}), null)).toThrow(withCode('INVALID_INPUT', /no codelet "t"/));
});

test('a graph keeps the strongest access of each task to each handle, and the bytes of the handles', () => {
  const builder = new GraphBuilder();
  const [far, unplaced] = [builder.handle(64, 3, 2 ** 40), builder.handle(8)];
  builder.submit('first', [reads(far), reads(unplaced), commutes(far)], [], 1);
  builder.submit('second', [], [], 1);
  const graph = builder.finish();
  expect([0, 1].map((task) => describeTask(graph, task).accesses)).toEqual([
    [
      { changes: true, segment: 3, offset: 2 ** 40, bytes: 64 },
      { changes: false, segment: UNPLACED, offset: 0, bytes: 8 },
    ],
    [],
  ]);
});
