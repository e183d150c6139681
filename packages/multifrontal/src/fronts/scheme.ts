import type { HeapView } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import type { AssemblyTasks, Recorder } from './assembly-tasks';
import type { Fronts } from './layout';
import type { FactorMemory } from './workspace';

/** What a method's fronts hold. Plain data. */
export interface Shape {
  /** The scheme's name, under which programs.ts exports its program. */
  name: 'cholesky' | 'signed' | 'ldl' | 'lu';
  /** 1 for L alone, 2 for L and Uᵀ: see Kernels. */
  sides: number;
  /** Whether L has a unit diagonal, with D apart. */
  unit: boolean;
  /** Whether each pivot has a guard. */
  guarded: boolean;
  /** Whether panels take their size and place as they run: see records.ts. */
  dynamic: boolean;
}

export interface Schedule {
  /** See Slots. */
  slack: number;
  threads: number;
  deterministic: boolean;
  /** Ends each front's assembly and factorization with a barrier, to measure what inter-node parallelism buys. */
  barriers: boolean;
}

/** Where a scheme records the tasks of a blocked front. */
export interface Recording {
  fronts: Fronts;
  recorder: Recorder;
  assembly: AssemblyTasks;
  schedule: Schedule;
}

/** What the tasks of a factorization look up as they run. */
export interface TilePlaces {
  tileAt: Float64Array;
  pieces: Int32Array;
}

export interface FactorContext<Settings> {
  memory: FactorMemory;
  /** What may change from one factorization to the next. */
  settings: Settings;
}

/** All that this folder knows of a method. */
export interface Scheme<Settings = never> {
  shape: Shape;
  submitBlocked(recording: Recording, front: number): void;
  /** Takes the slots that `submitBlocked` would, and returns about how many tasks it left out. */
  countBlocked?(recording: Recording, front: number): number;
  /** The bytes of a small factor that is better computed by columns; or 0. */
  bytesByColumns?(fronts: Fronts): number;
  /** Its codelets, `subtree` among them. The thread that made the heap passes its own `view`. */
  program(context: FactorContext<Settings>, worker: number, view?: HeapView): Record<string, Kernel>;
}
