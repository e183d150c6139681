import { commutes, GraphBuilder, sharedCopy, type TaskGraph, writes } from '@taskfront/runtime';
import { AssemblyTasks, type Recorder, type TileHandles } from './assembly-tasks';
import { submitFront } from './front-tasks';
import { BLOCKED, type Fronts } from './fronts';
import { Grid } from './grid';

export interface Schedule {
  /** See Slots. */
  slack: number;
  deterministic: boolean;
  /** Ends each front's assembly and factorization with a barrier, to measure what inter-node parallelism buys. */
  barriers: boolean;
}

/** What the tasks of a factorization look up as they run. */
export interface TilePlaces {
  tileAt: Float64Array;
  pieces: Int32Array;
}

function submitAll(
  fronts: Fronts,
  recorder: Recorder,
  slack: number,
  factorize: (grid: Grid, tiles: TileHandles) => void,
): AssemblyTasks {
  const assembly = new AssemblyTasks(fronts, recorder, slack);
  for (let range = 0; range + 1 < fronts.rangeStart.length; range++) {
    const front = fronts.rangeStart[range];
    if (fronts.form[front] === BLOCKED) {
      const grid = new Grid(fronts, front);
      const tiles = assembly.submitExtendAdds(grid);
      if (front !== fronts.schur) factorize(grid, tiles);
    } else assembly.submitSubtree(range);
  }
  return assembly;
}

function submitBarrier(recorder: Recorder, { blocks }: Grid, tile: TileHandles): void {
  const accesses: number[] = [];
  for (let i = 0; i < blocks; i++) for (let j = 0; j <= i; j++) accesses.push(writes(tile(i, j)));
  recorder.submit('barrier', accesses, [], 0);
}

export function recordFactorization(
  fronts: Fronts,
  schedule: Schedule,
): TilePlaces & { graph: TaskGraph; slots: number } {
  const builder = new GraphBuilder();
  const assembly = submitAll(fronts, builder, schedule.slack, (grid, tiles) => {
    if (schedule.barriers) submitBarrier(builder, grid, tiles);
    submitFront(builder, grid, tiles, schedule.deterministic ? writes : commutes);
    if (schedule.barriers) submitBarrier(builder, grid, tiles);
  });
  const pieces = sharedCopy(assembly.pieces);
  return { graph: builder.finish(), tileAt: assembly.tileAt, pieces, slots: assembly.slots.count };
}

/** What `recordFactorization` will need, found without the cubic number of updates. The task count is an estimate. */
export function countResources(fronts: Fronts, slack: number): { slots: number; tasks: number } {
  let tasks = 0;
  const recorder = { handle: (): number => 0, submit: (): number => tasks++ };
  const { slots } = submitAll(fronts, recorder, slack, ({ blocks, panels }) => {
    tasks += Math.ceil(((blocks + 1) ** 3 - (blocks + 1 - panels) ** 3) / 6);
  });
  return { slots: slots.count, tasks };
}
