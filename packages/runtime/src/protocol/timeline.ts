import { sharedArray, sharedArrays } from '../memory/shared-array.js';
import type { Receiver } from '../schedule/nodes.js';
import { numbersOf } from './operands.js';

/** Where each node ran and when, in milliseconds from `origin` on the threads' common clock. */
export interface Timeline {
  origin: number;
  worker: Int32Array;
  /** When a node's predecessors had finished. */
  ready: Float64Array;
  start: Float64Array;
  end: Float64Array;
  waited: Float64Array;
  /** A team's tasks run many times. Their later runs take the last rows: how many so far, then each one's task. */
  repeats?: Int32Array;
  /** Nested tasks have no rows. They append records to `log`, and `used` counts its doubles and its records. */
  nested?: { used: Int32Array; log: Float64Array };
}

/** One task of a trace. */
export interface TracedTask {
  codelet: number;
  worker: number;
  submitted: number;
  start: number;
  end: number;
  waited: number;
  numbers: number[];
}

const TIMES = ['codelet', 'worker', 'submitted', 'start', 'end', 'waited'] as const;

/** In doubles, which is about 500,000 tasks. Later ones are left out. It costs memory only as far as it is used. */
const LOG_LENGTH = 2 ** 22;

/** Milliseconds on a clock that all threads share. */
export const clock = (): number => performance.timeOrigin + performance.now();

export const timeOn = ({ origin }: Timeline): number => clock() - origin;

/** With so many rows. Joins have none, and are among the `nodes`. */
export function createTimeline(length: number, nodes: number, mayNest: boolean): Timeline {
  const arrays = sharedArrays({
    worker: [Int32Array, length],
    ready: [Float64Array, nodes],
    start: [Float64Array, length],
    end: [Float64Array, length],
    waited: [Float64Array, length],
  });
  const nested = mayNest ? { used: sharedArray(Int32Array, 2), log: sharedArray(Float64Array, LOG_LENGTH) } : undefined;
  return { origin: clock(), ...arrays, nested };
}

/** A receiver that notes when each node is ready, and passes it on. */
export function stamping(receiver: Receiver, timeline: Timeline): Receiver {
  return {
    ready(node) {
      timeline.ready[node] = timeOn(timeline);
      receiver.ready(node);
    },
  };
}

export function tracedTask(
  timeline: Timeline,
  row: number,
  codelet: number,
  submitted: number,
  numbers: number[],
): TracedTask {
  const { worker, start, end, waited } = timeline;
  return { codelet, worker: worker[row], submitted, start: start[row], end: end[row], waited: waited[row], numbers };
}

/** A record is the task's TIMES, then its numbers as a call with no views. */
export function logNested({ nested }: Timeline, task: TracedTask): void {
  if (!nested || nested.used[0] >= LOG_LENGTH) return;
  const record = [...TIMES.map((field) => task[field]), 0, task.numbers.length].concat(task.numbers);
  const at = Atomics.add(nested.used, 0, record.length);
  if (at + record.length > LOG_LENGTH) return;
  nested.log.set(record, at);
  Atomics.add(nested.used, 1, 1);
}

/** Between rounds: empties the log. */
export function takeNested({ nested }: Timeline): TracedTask[] {
  const tasks: TracedTask[] = [];
  if (!nested) return tasks;
  const { used, log } = nested;
  for (let at = 0; tasks.length < used[1]; ) {
    const [codelet, worker, submitted, start, end, waited] = log.subarray(at, at + TIMES.length);
    const numbers = numbersOf(log, at + TIMES.length);
    tasks.push({ codelet, worker, submitted, start, end, waited, numbers });
    at += TIMES.length + 2 + numbers.length;
  }
  used.fill(0);
  return tasks;
}

/** The tasks' fields as the lists of a Trace. */
export function listsOf(tasks: TracedTask[]): { [Field in keyof TracedTask]: TracedTask[Field][] } {
  const list = <Field extends keyof TracedTask>(field: Field): TracedTask[Field][] => tasks.map((task) => task[field]);
  const [codelet, worker, submitted, start, end, waited] = TIMES.map(list);
  return { codelet, worker, submitted, start, end, waited, numbers: list('numbers') };
}
