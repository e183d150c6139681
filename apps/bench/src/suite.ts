import type { Table } from '@taskfront/measure';

export type { Cell, Chart, Table } from '@taskfront/measure';

/** What the command line chose. A suite reads what applies to it. */
export interface BenchOptions {
  /** The user's own matrices or linear programs, in place of the suite's default problems. */
  files: string[];
  /** The folder of public test data, from --data or TASKFRONT_DATA. */
  data?: string;
  /** Keep only the problems with these names. */
  only?: string[];
  /** The solvers to compare with, in lower case. By default, all. */
  peers?: string[];
  /** Thread counts for scaling. Comparisons with peers use the last. */
  threads: number[];
  /** In GB/s: the ceiling on memory bandwidth in simulations. */
  bandwidth: number;
  /** For `saving` and `out-of-core`: multiplies each side of a model, and the length of the bar. */
  scale?: number;
  /** In MiB: the memory that the system allows a solver in `out-of-core`. */
  limit?: number;
  /** Small problems and few repeats: shows that a suite works, and measures nothing of note. */
  quick: boolean;
  /** Show the project's own targets, and whether they are met. */
  targets: boolean;
}

export interface Suite {
  name: string;
  description: string;
  run(options: BenchOptions): Promise<Table[]>;
}
