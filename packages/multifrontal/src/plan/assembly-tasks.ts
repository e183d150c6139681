// The tasks that take in children's updates, and so begin and end the life of slots: subtrees and extend-adds.

import { roundUp } from '@taskfront/dense';
import { reads, sharedArray, writes } from '@taskfront/runtime';
import { childBefore, lastChild } from '../analysis/tree';
import { updateExtent, updateTile } from './grid';
import { CALL_COST, EXPORTED, type Fronts, panelsSize, STACKED, triangle, updateShift } from './layout';
import { PIECE, piecesByTile } from './pieces';
import { handlesToPivots, handleTo, handleToPanels, type Recorder, type Schedule, SLOTS } from './recording';
import { Slots } from './slots';

/** The task that starts each tile of a blocked front, and adds the children's pieces to it. */
export interface TileTask {
  codelet: string;
  /** The row and column of the front where the tiles start, and how many there are across. */
  origin: number;
  blocks: number;
  /** Block columns before this one lie in L, and `inFactor` makes their handles. The rest are the front's update tiles. */
  firstUpdate: number;
  inFactor?: TileHandles;
  /** What each task needs beside the pieces. */
  accesses: number[];
  cost(i: number, j: number): number;
}

/** The handle of each tile of a blocked front. */
export type TileHandles = (i: number, j: number) => number;

export class AssemblyTasks {
  readonly slots: Slots;
  /** Where each update tile starts among the slots, in doubles. Its other side follows after blockSize² of them. */
  readonly tileAt: Float64Array;
  readonly pieces: number[] = [];
  private readonly slotHandles: number[] = [];
  private readonly tileSize: number;
  private readonly slotSize: number;

  constructor(
    readonly fronts: Fronts,
    readonly recorder: Recorder,
    readonly schedule: Schedule,
  ) {
    this.slots = new Slots(schedule.slack);
    this.tileSize = fronts.blockSize ** 2;
    this.slotSize = fronts.sides * this.tileSize;
    this.tileAt = sharedArray(Float64Array, fronts.firstTile[fronts.supernodes]);
  }

  /** One task for a range of whole fronts. */
  submitSubtree(range: number): void {
    const { fronts, slots, recorder } = this;
    const { form, lowest, first, firstTile, strip } = fronts;
    const from = fronts.rangeStart[range];
    const to = fronts.rangeStart[range + 1];
    const panels = handleToPanels(recorder, fronts, from, 0, panelsSize(fronts, from, to));
    const accesses = [panels, ...handlesToPivots(recorder, fronts, first[from], first[to] - first[from])].map(writes);
    const consumed: number[] = [];
    slots.begin(to - 1, Math.min(lowest[from], lowest[to - 1]));
    let slot = -1;
    let used = this.tileSize;
    for (let s = from; s < to; s++) {
      for (
        let child = lowest[s] < from ? lastChild(lowest, s) : -1;
        child >= 0;
        child = childBefore(lowest, s, child)
      ) {
        if (form[child] === STACKED) continue;
        for (let tile = firstTile[child]; tile < firstTile[child + 1]; tile++) consumed.push(this.slotOf(tile));
      }
      if (form[s] !== EXPORTED) continue;
      for (let i = 0, tile = firstTile[s]; tile < firstTile[s + 1]; i++) {
        for (let j = 0; j <= i; j++, tile++) {
          // Small tiles share a slot.
          const size = roundUp(roundUp(updateExtent(fronts, s, i), strip) * updateExtent(fronts, s, j), 8);
          if (used + size > this.tileSize) {
            slot = slots.take();
            used = 0;
            accesses.push(writes(this.handleOf(slot)));
          } else slots.hold(slot);
          this.tileAt[tile] = slot * this.slotSize + used;
          used += size;
        }
      }
    }
    for (const read of new Set(consumed)) accesses.push(reads(this.handleOf(read)));
    recorder.submit('subtree', accesses, [from, to, range], fronts.cost[range]);
    for (const read of consumed) slots.drop(read);
  }

  /** The accesses of a task that reads all the updates of the front's children. */
  readsOfChildren(front: number): number[] {
    const { lowest, firstTile } = this.fronts;
    const found = new Set<number>();
    for (let child = lastChild(lowest, front); child >= 0; child = childBefore(lowest, front, child)) {
      for (let tile = firstTile[child]; tile < firstTile[child + 1]; tile++) found.add(this.slotOf(tile));
    }
    return Array.from(found, (slot) => reads(this.handleOf(slot)));
  }

  /** One task for each tile of a blocked front. It waits only for the children's tiles that it reads. */
  submitTiles(
    front: number,
    { codelet, origin, blocks, firstUpdate, inFactor, accesses, cost }: TileTask,
  ): TileHandles {
    const { fronts, slots, recorder } = this;
    const { lowest, firstTile } = fronts;
    slots.begin(front, lowest[front]);
    const pieces = piecesByTile(fronts, front, origin, blocks);
    const sources = pieces.map((list) => list && this.slotsUnder(list));
    for (const list of sources) for (const slot of list ?? []) slots.hold(slot);
    for (let child = lastChild(lowest, front); child >= 0; child = childBefore(lowest, front, child)) {
      for (let tile = firstTile[child]; tile < firstTile[child + 1]; tile++) slots.drop(this.slotOf(tile));
    }

    const handles = new Int32Array(triangle(blocks));
    for (let j = 0; j < blocks; j++) {
      for (let i = j; i < blocks; i++) {
        const at = triangle(i) + j;
        handles[at] =
          inFactor && j < firstUpdate
            ? inFactor(i, j)
            : this.takeSlotFor(updateTile(fronts, front, i - firstUpdate, j - firstUpdate));
        const read = sources[at] ?? [];
        const first = this.pieces.length;
        for (const value of pieces[at] ?? []) this.pieces.push(value);
        recorder.submit(
          codelet,
          [writes(handles[at]), ...accesses, ...read.map((slot) => reads(this.handleOf(slot)))],
          [front, i, j, first, this.pieces.length],
          cost(i, j) + CALL_COST * (1 + (this.pieces.length - first) / PIECE),
        );
        for (const slot of read) slots.drop(slot);
      }
    }
    return (i, j) => handles[triangle(i) + j];
  }

  /** The slots that hold these pieces, each once. */
  private slotsUnder(pieces: number[]): number[] {
    const { fronts } = this;
    const found = new Set<number>();
    for (let p = 0; p < pieces.length; p += PIECE) {
      const child = pieces[p];
      const shift = updateShift(fronts, child);
      const block = (index: number): number => Math.floor((index + shift) / fronts.blockSize);
      for (let i = block(pieces[p + 1]); i <= block(pieces[p + 2] - 1); i++) {
        const last = Math.min(i, block(pieces[p + 4] - 1));
        for (let j = block(pieces[p + 3]); j <= last; j++) found.add(this.slotOf(updateTile(fronts, child, i, j)));
      }
    }
    return [...found];
  }

  private takeSlotFor(tile: number): number {
    const slot = this.slots.take();
    this.tileAt[tile] = slot * this.slotSize;
    return this.handleOf(slot);
  }

  private slotOf(tile: number): number {
    return Math.floor(this.tileAt[tile] / this.slotSize);
  }

  private handleOf(slot: number): number {
    this.slotHandles[slot] ??= handleTo(this.recorder, SLOTS, slot * this.slotSize, this.slotSize);
    return this.slotHandles[slot];
  }
}
