import { expect, test } from 'vitest';
import { commutes, reads, writes } from '../graph/access';
import { GraphBuilder } from '../graph/builder';
import { withCode } from '../threads.fixture';
import { toChromeTrace } from './chrome-trace';
import { toDot } from './dot';
import { simulate } from './simulate';

/** Many independent tasks, and after them one long chain. */
function fillerThenChain(filler: number, chain: number) {
  const builder = new GraphBuilder();
  const x = builder.handle();
  for (let k = 0; k < filler; k++) builder.submit('filler', [], [], 1);
  for (let k = 0; k < chain; k++) builder.submit('chain', [writes(x)], [], 1);
  return builder.finish();
}

test('priorities keep the critical path busy on 64 workers', () => {
  const graph = fillerThenChain(6300, 100);
  expect(simulate(graph, { workers: 64 })).toMatchObject({ makespan: 100, criticalPath: 100, idleShare: 0 });
  expect(simulate(graph, { workers: 64, policy: { priorities: false } }).makespan).toBeGreaterThan(190);
});

test('a released task stays with its worker, unless locality is off', () => {
  const graph = fillerThenChain(0, 50);
  const workersUsed = (locality: boolean) => {
    const { trace, steals } = simulate(graph, { workers: 8, policy: { locality } });
    return { workers: new Set(Array.from(trace.worker)).size, steals };
  };
  expect(workersUsed(true)).toEqual({ workers: 1, steals: 0 });
  expect(workersUsed(false)).not.toEqual(workersUsed(true));
});

test('a commuting task that must wait does not hold up its worker', () => {
  const builder = new GraphBuilder();
  const total = builder.handle();
  for (let k = 0; k < 10; k++) builder.submit('add', [commutes(total)], [], 2);
  for (let k = 0; k < 20; k++) builder.submit('other', [], [], 1);
  expect(simulate(builder.finish(), { workers: 2 }).makespan).toBe(20);
});

test('durations and overheads set the simulated time', () => {
  const graph = fillerThenChain(0, 3);
  const overheads = { task: 0.5, start: 10 };
  expect(simulate(graph, { workers: 1, durations: [1, 2, 3], overheads })).toMatchObject({ makespan: 17.5, work: 6 });
  expect(() => simulate(graph, { workers: 1, durations: [1] })).toThrow(withCode('INVALID_INPUT', /3 tasks/));
});

test('a trace has a row for each worker and a slice for each task, in microseconds', () => {
  const { traceEvents } = toChromeTrace(simulate(fillerThenChain(1, 2), { workers: 2 }).trace);
  expect(traceEvents).toMatchObject([
    { ph: 'M', tid: 0, args: { name: 'worker 0' } },
    { ph: 'M', tid: 1 },
    { ph: 'X', name: 'filler', tid: 1, ts: 0, dur: 1000 },
    { ph: 'X', name: 'chain', tid: 0, ts: 0, dur: 1000 },
    { ph: 'X', name: 'chain', tid: 0, ts: 1000, dur: 1000 },
  ]);
  expect(() => toChromeTrace({ elapsed: 1, workers: [] })).toThrow(withCode('INVALID_INPUT', /trace: true/));
});

test('DOT shows the edges, and a name stays text', () => {
  const builder = new GraphBuilder();
  const x = builder.handle();
  builder.submit('a"];\n\\', [writes(x)], [], 1);
  builder.submit('b', [reads(x)], [], 1);
  const lines = toDot(builder.finish()).split('\n');
  expect(lines).toContain(String.raw`  t0 [label="a\"];\n\\ #0", fillcolor=1];`);
  expect(lines).toContain('  t0 -> t1;');
});

test('a ceiling on bandwidth slows the tasks only while they ask for more', () => {
  // Eight workers ask for 80 bytes in the first unit of time, and then the chain alone for 10.
  const timeAt = (bandwidth) =>
    simulate(fillerThenChain(7, 3), { workers: 8, memory: { bytes: Array(10).fill(10), bandwidth } }).makespan;
  expect([80, 20, 5].map(timeAt)).toEqual([3, 6, 20]);
});

test('idle workers wake each other in a tree', () => {
  expect(
    simulate(fillerThenChain(62, 0), { workers: 62, durations: Array(62).fill(100), overheads: { wake: 1 } }).makespan,
  ).toBe(105);
});
