import { accessTo, READ, SHARED_WRITE, WRITE } from './access.js';
import type { Integers } from './lists.js';
import type { Range } from './ranges.js';

/** A region's two handles in Dependencies. Only the first is ever locked. */
export const firstRecord = (region: number): number => 2 * region;
export const secondRecord = (region: number): number => 2 * region + 1;
export const regionOf = (record: number): number => record >> 1;

/**
 * Bytes whose tasks are ordered against those of the regions that overlap them. Of two such regions the newer tells the
 * older, as intention locks do in a database: it changes as a SHARED_WRITE of the older's first record, and reads as a READ
 * of its second. So two parts of a whole never wait for each other, and a task on the whole costs the same for any number.
 */
export class Region implements Range {
  older?: Set<Region>;
  /** From the first newer region on. */
  hasSecondRecord = false;

  constructor(
    readonly id: number,
    readonly from: number,
    readonly to: number,
  ) {}

  /** For a region that was there before this one. */
  follow(older: Region): void {
    older.hasSecondRecord = true;
    this.older = (this.older ?? new Set<Region>()).add(older);
  }

  /** Appends the accesses that order a task which uses the region in this mode. */
  order(mode: number, accesses: Integers): void {
    accesses.push(accessTo(firstRecord(this.id), mode));
    if (this.hasSecondRecord && mode !== READ)
      accesses.push(accessTo(secondRecord(this.id), mode === WRITE ? WRITE : SHARED_WRITE));
    for (const { id } of this.older ?? [])
      accesses.push(mode === READ ? accessTo(secondRecord(id), READ) : accessTo(firstRecord(id), SHARED_WRITE));
  }
}
