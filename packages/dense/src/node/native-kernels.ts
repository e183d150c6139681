import type { Block } from '../block';
import { Kernels, Operation, type Packer, REGISTERS } from '../kernels';
import type { NativeLibrary, NativeSet } from '../native-library';

/** See native/addon.c. */
export interface Addon extends Omit<NativeLibrary, 'open' | 'file'> {
  /** The digest of what it was compiled from. */
  sources: string;
  select(set: NativeSet, heap: Float64Array, registers: Float64Array): void;
  run(): void;
  attach(number: number, tile: Float64Array): void;
  runWithTile(tile: Float64Array): void;
}

// A number, so that the addon's choice of heap keeps no heap alive. Whoever calls holds the heap that it selected.
let selected = 0;
let opened = 0;

export class NativeKernels extends Kernels implements Packer {
  private readonly id = ++opened;

  constructor(
    private readonly addon: Addon,
    private readonly set: NativeSet,
    private readonly heap: Float64Array,
    scratch: number,
  ) {
    super(heap.subarray(scratch, scratch + REGISTERS));
  }

  get nativeSet(): number {
    return this.addon.instructionSets.indexOf(this.set);
  }

  dispatch(): void {
    if (selected !== this.id) this.select();
    this.addon.run();
  }

  pack(x: number, block: Block): void {
    this.runWithBlock(Operation.Pack, x, block, 0, 0, 0);
  }

  unpack(x: number, block: Block, flags: number, alpha = 1, beta = 1): void {
    this.runWithBlock(Operation.Unpack, x, block, flags, alpha, beta);
  }

  attach(number: number, tile: Float64Array): number {
    this.addon.attach(number, tile);
    return (number + 1) * 2 ** 40;
  }

  private runWithBlock(
    operation: Operation,
    x: number,
    block: Block,
    flags: number,
    alpha: number,
    beta: number,
  ): void {
    if (selected !== this.id) this.select();
    this.load(operation, x, block.start, block.rows, block.cols, block.down, block.across);
    this.registers[7] = flags;
    this.registers[8] = alpha;
    this.registers[9] = beta;
    this.addon.runWithTile(block.tile);
  }

  private select(): void {
    selected = 0;
    this.addon.select(this.set, this.heap, this.registers);
    selected = this.id;
  }
}
