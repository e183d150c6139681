// The cost model of 'auto'. Its prices, in nanoseconds, are fixed, so that an ordering does not depend on the host's speed.
import type { FactorSize } from './assembly-tree';
import { LEAF_SIZE } from './dissection/dissect';
import type { Shape } from './shape';

const FLOP_TIME = 1 / 30;
/** Assembly and memory traffic, for each entry of L; and, in the first factorization, the first touch of its page. */
const ENTRY_TIME = 5;
const TOUCH_TIME = 8;
/** Dissection, for each vertex and each end of an edge, at each depth. */
const VERTEX_TIME = 110;
const EDGE_TIME = 18;
/** The cuts at the top take more care and have too few pieces for all threads. They count as this many depths on one. */
const SERIAL_DEPTHS = 2;
/** Dissection, once. */
const START_TIME = 1e7;
/** Minimum degree, for each vertex and each end of an edge. */
const MINIMUM_DEGREE = { vertex: 250, edge: 25 };

/** The shares of minimum degree's flops and entries that dissection saves on meshes with large separators. */
const FLOP_SAVING = 0.5;
const ENTRY_SAVING = 0.25;
const SHORT_COLUMN = 500;
/** On a mesh whose separator has s unknowns, minimum degree needs about this many times s³ flops, and s² entries. */
const FLOPS_PER_CUBE = 15;
const ENTRIES_PER_SQUARE = 30;
/** A mesh of n vertices, in up to three dimensions, has breadth-first levels of at most this many times n^(2/3). */
const MESH_WIDTH = 4;
/** A graph with a lower mean degree is too close to a tree for its levels to say anything about its separators. */
const MESH_DEGREE = 2.9;
/** In less time, or with fewer unknowns across the mesh, minimum degree is too quick to be worth avoiding. */
const MIN_PROBED_TIME = 6e7;
const MIN_WIDTH = 600;
/** The guess from a width may be off by this factor either way. Within it, the two orderings are close. */
const DOUBT = 1.5;

export class Choice {
  constructor(
    private readonly factorizations: number,
    private readonly threads: number,
  ) {}

  /** Whether `opening` can use a width. */
  static probes(shape: Shape): boolean {
    return Choice.minimumDegreeTime(shape) >= MIN_PROBED_TIME;
  }

  static minimumDegreeTime({ vertices, edges }: Shape): number {
    return vertices * MINIMUM_DEGREE.vertex + edges * MINIMUM_DEGREE.edge;
  }

  /** Of the first cut, which one thread makes. */
  static cutTime({ vertices, edges }: Shape): number {
    return SERIAL_DEPTHS * (vertices * VERTEX_TIME + edges * EDGE_TIME);
  }

  dissectionTime(shape: Shape): number {
    const depths = Math.log2(Math.max(1, shape.vertices / LEAF_SIZE));
    return Choice.cutTime(shape) * (1 + depths / SERIAL_DEPTHS / this.threads);
  }

  /** Of all the factorizations that are expected. */
  factorizationTime({ nnzL, flops }: FactorSize): number {
    return (this.factorizations * (flops * FLOP_TIME + nnzL * ENTRY_TIME) + nnzL * TOUCH_TIME) / this.threads;
  }

  /** What to run first. After minimum degree, `dissectionPays` has the last word. */
  opening(shape: Shape): 'amd' | 'nd' | 'both' {
    const { vertices, edges, reached, across, width } = shape;
    // Cubed, since a cube of n vertices would otherwise turn on how an engine rounds n^(2/3).
    const level = across / MESH_WIDTH;
    const isMesh =
      edges >= MESH_DEGREE * vertices && 2 * reached >= vertices && level * level * level <= reached * reached;
    if (!isMesh || width < MIN_WIDTH) return 'amd';
    const gain = this.gain(shape, { nnzL: ENTRIES_PER_SQUARE * width ** 2, flops: FLOPS_PER_CUBE * width ** 3 });
    if (gain > DOUBT) return 'nd';
    if (gain <= 1 / DOUBT || this.threads === 1) return 'amd';
    // On many threads, minimum degree would be the one that all wait for.
    return DOUBT * Choice.minimumDegreeTime(shape) < this.dissectionTime(shape) ? 'both' : 'nd';
  }

  /** Whether dissection is likely to save more than it takes, where minimum degree gives this factor. */
  dissectionPays(shape: Shape, size: FactorSize): boolean {
    return this.gain(shape, size) > 1;
  }

  /** A mesh of this width has a dense root of it. A dissection with fewer flops shows that the graph was misjudged. */
  static wasMisjudged({ width }: Shape, { flops }: FactorSize): boolean {
    return flops < width ** 3;
  }

  /** What dissection saves, over what it takes. */
  private gain(shape: Shape, { nnzL, flops }: FactorSize): number {
    if (shape.vertices <= LEAF_SIZE) return 0;
    // A factor with short columns has small separators, and dissection saves it nothing.
    const entries = Math.min(nnzL, flops / SHORT_COLUMN);
    const saved = this.factorizationTime({ nnzL: ENTRY_SAVING * entries, flops: FLOP_SAVING * flops });
    return saved / (START_TIME + this.dissectionTime(shape));
  }
}
