// Out-of-core, a blocked front waits for its place in the ring, and its panels are written as they become final. These
// tasks are added to the front's own by the handles that those declare. A subtree task writes its range itself.

import { NONE, roundUp } from '@taskfront/dense';
import { reads, type Team, UNPLACED, writes } from '@taskfront/runtime';
import { CALL_COST, type Fronts, MOVE_COST } from './layout';
import type { Recorder } from './recording';
import { BLOCK, LARGEST_BUFFER, Ring, rangeSize } from './window';

interface PanelHandle {
  handle: number;
  /** In doubles, within the range. */
  offset: number;
  size: number;
}

/** In doubles: what one task writes of a planned front. */
const SPILL = 2 * LARGEST_BUFFER;

export class SpillTasks implements Recorder {
  private readonly ring: Ring<number>;
  /** Claims go in turn, so each also waits for what the earlier ones have evicted. */
  private readonly turn: number;
  /** Of the open front: the handle that says that it has its place, and the handles to its panels. */
  private placed = NONE;
  private panels: PanelHandle[] = [];
  private readonly untouched = new Set<number>();

  constructor(
    private readonly fronts: Fronts,
    private readonly recorder: Recorder,
    ringSize: number,
  ) {
    this.ring = new Ring(ringSize);
    this.turn = recorder.handle(0, UNPLACED, 0);
  }

  /** `submit` records the front's own tasks, with this as their recorder. */
  around(front: number, submit: () => void): void {
    const { fronts, recorder, ring } = this;
    const range = fronts.rangeOf[front];
    const size = rangeSize(fronts, range);
    const { position, place, evicted } = ring.take(roundUp(size, BLOCK));
    this.placed = recorder.handle(0, UNPLACED, 0);
    this.panels = [];
    recorder.submit('claim', [this.turn, this.placed, ...evicted].map(writes), [range, place], CALL_COST);
    submit();
    this.placed = NONE;
    const { panels } = this;
    for (const { handle, offset } of panels) ring.hold(handle, position + offset);
    // A dynamic front gives its room back as well.
    if (fronts.dynamic) recorder.submit('spill', [writes(panels[0].handle)], [range], MOVE_COST * size);
    for (let from = 0, k = 0; !fronts.dynamic && from < size; from += SPILL) {
      const count = Math.min(SPILL, size - from);
      const accesses: number[] = [];
      while (panels[k].offset + panels[k].size <= from) k++;
      for (let p = k; p < panels.length && panels[p].offset < from + count; p++) accesses.push(reads(panels[p].handle));
      recorder.submit('spill', accesses, [range, from, count], MOVE_COST * count);
    }
  }

  handle(bytes: number, segment: number, offset: number): number {
    const handle = this.recorder.handle(bytes, segment, offset);
    if (this.placed === NONE || segment < UNPLACED) return handle;
    this.panels.push({ handle, offset: offset / 8, size: bytes / 8 });
    this.untouched.add(writes(handle));
    return handle;
  }

  submit(codelet: string, accesses: number[], args: number[], cost: number): void {
    this.recorder.submit(codelet, this.afterClaim(accesses), args, cost);
  }

  submitTeam(team: Team, accesses: number[], args: number[], cost: number): void {
    this.recorder.submitTeam(team, this.afterClaim(accesses), args, cost);
  }

  /** The first task to write a part of the panels waits for their place. */
  private afterClaim(accesses: number[]): number[] {
    return accesses.some((access) => this.untouched.delete(access)) ? [...accesses, reads(this.placed)] : accesses;
  }
}
