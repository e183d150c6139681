// The tasks that take in children's updates, and so begin and end the life of slots: subtrees and extend-adds.

import { roundUp } from '@taskfront/dense';
import { real } from '@taskfront/loops';
import { Integers, TaskList } from '@taskfront/runtime';
import { childBefore, lastChild } from '../analysis/tree';
import { updateExtent, updateTile } from './grid';
import { CALL_COST, EXPORTED, type Fronts, panelsSize, triangle, updateShift } from './layout';
import { PIECE, Pieces } from './pieces';
import { Codelet, handleTo, handleToPanels, type Schedule, SLOTS, writePivots } from './recording';
import { Slots } from './slots';

/** What is done with each slot that a task reads. */
// biome-ignore format: a list
enum Use { Hold, Read, Drop, ReadAndDrop }

export class AssemblyTasks {
  readonly tasks: TaskList = new TaskList();
  readonly slots: Slots;
  /** Where each update tile starts among the slots, in doubles. Its other side follows after blockSize² of them. */
  readonly tileAt: Float64Array;
  readonly pieces: Pieces;
  private readonly slotHandles: Integers = new Integers();
  /** Of the blocked front at hand. */
  private readonly tileHandles: Integers = new Integers();
  private readonly tileSize: number;
  private readonly slotSize: real;

  constructor(
    readonly fronts: Fronts,
    readonly schedule: Schedule,
  ) {
    const tileSize = fronts.blockSize * fronts.blockSize;
    this.slots = new Slots(schedule.slack);
    this.pieces = new Pieces(fronts);
    this.tileSize = tileSize;
    this.slotSize = fronts.sides * tileSize;
    this.tileAt = new Float64Array(fronts.firstTile[fronts.supernodes]);
  }

  /** One task for a range of whole fronts. */
  submitSubtree(range: number): void {
    const { fronts, slots, tasks } = this;
    const { form, lowest, first, firstTile, strip } = fronts;
    const from = fronts.rangeStart[range];
    const to = fronts.rangeStart[range + 1];
    tasks.writes(handleToPanels(tasks, fronts, from, 0, panelsSize(fronts, from, to)));
    if (!fronts.dynamic) writePivots(tasks, fronts, first[from], first[to] - first[from]);
    slots.begin(to - 1, Math.min(lowest[from], lowest[to - 1]));
    for (let s = from, slot = -1, used = this.tileSize; s < to; s++) {
      for (let i = 0, tile = firstTile[s]; form[s] === EXPORTED && tile < firstTile[s + 1]; i++) {
        for (let j = 0; j <= i; j++, tile++) {
          // Small tiles share a slot.
          const size = roundUp(roundUp(updateExtent(fronts, s, i), strip) * updateExtent(fronts, s, j), 8);
          if (used + size > this.tileSize) {
            slot = slots.take();
            used = 0;
            tasks.writes(this.handleOf(slot));
          } else slots.hold(slot);
          this.tileAt[tile] = slot * this.slotSize + used;
          used += size;
        }
      }
    }
    for (let s = from; s < to; s++) if (lowest[s] < from) this.useChildren(s, Use.ReadAndDrop);
    tasks.pass(from).pass(to).pass(range).submit(Codelet.Subtree, fronts.cost[range]);
  }

  /** The next task reads all the updates of the front's children. */
  readChildren(front: number): void {
    this.useChildren(front, Use.Read);
  }

  /** Before the tiles of a blocked front, so many across, which start at row and column `origin`. */
  beginTiles(front: number, origin: number, blocks: number): void {
    const { all } = this.pieces;
    const first = all.count;
    this.slots.begin(front, this.fronts.lowest[front]);
    this.pieces.list(front, origin, blocks);
    this.usePieces(first, all.count, Use.Hold);
    this.useChildren(front, Use.Drop);
    this.tileHandles.reset(triangle(blocks));
  }

  /** The handle of a new slot, for tile (i, j) of the front's update. */
  takeSlot(front: number, i: number, j: number): number {
    const slot = this.slots.take();
    this.tileAt[updateTile(this.fronts, front, i, j)] = slot * this.slotSize;
    return this.handleOf(slot);
  }

  /** The task that starts tile (i, j), and adds the children's pieces to it. It waits only for the tiles that it reads. */
  submitTile(codelet: Codelet, front: number, i: number, j: number, handle: number, cost: real): void {
    const tile = triangle(i) + j;
    const first = this.pieces.starts.at[tile];
    const end = this.pieces.starts.at[tile + 1];
    this.tileHandles.at[tile] = handle;
    this.usePieces(first, end, Use.ReadAndDrop);
    this.tasks.writes(handle).pass(front).pass(i).pass(j).pass(first).pass(end);
    this.tasks.submit(codelet, cost + CALL_COST * (1 + (end - first) / PIECE));
  }

  /** Its handle. */
  tile(i: number, j: number): number {
    return this.tileHandles.at[triangle(i) + j];
  }

  private useChildren(front: number, use: Use): void {
    const { lowest, firstTile } = this.fronts;
    for (let child = lastChild(lowest, front); child >= 0; child = childBefore(lowest, front, child))
      for (let tile = firstTile[child]; tile < firstTile[child + 1]; tile++) this.useSlot(tile, use);
  }

  /** The tiles that hold these pieces. */
  private usePieces(first: number, end: number, use: Use): void {
    const { fronts } = this;
    const { blockSize } = fronts;
    const pieces = this.pieces.all.at;
    for (let p = first; p < end; p += PIECE) {
      const child = pieces[p];
      const shift = updateShift(fronts, child);
      for (let i = Math.floor((pieces[p + 1] + shift) / blockSize); i * blockSize < pieces[p + 2] + shift; i++) {
        for (
          let j = Math.floor((pieces[p + 3] + shift) / blockSize);
          j <= i && j * blockSize < pieces[p + 4] + shift;
          j++
        )
          this.useSlot(updateTile(fronts, child, i, j), use);
      }
    }
  }

  private useSlot(tile: number, use: Use): void {
    const slot = Math.floor(this.tileAt[tile] / this.slotSize);
    if (use === Use.Hold) this.slots.hold(slot);
    if (use === Use.Read || use === Use.ReadAndDrop) this.tasks.reads(this.handleOf(slot));
    if (use === Use.Drop || use === Use.ReadAndDrop) this.slots.drop(slot);
  }

  /** Slots are numbered as they are first taken. */
  private handleOf(slot: number): number {
    const { slotHandles, slotSize } = this;
    if (slot === slotHandles.count) slotHandles.push(handleTo(this.tasks, SLOTS, real(slot) * slotSize, slotSize));
    return slotHandles.at[slot];
  }
}
