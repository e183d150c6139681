import { type real, scratch } from '@taskfront/loops';
import type { Level } from './level';

export enum Side {
  Left,
  Right,
  Separator,
}

// Imbalance is |left - right| / (left + right).
/** No cut beyond this imbalance is preferred to one within it. */
const MAX_IMBALANCE = 0.6;
/** What the square of the imbalance costs, and its fourth power. Lower values find smaller separators and taller trees. */
const SQUARE_PENALTY = 0.1;
const FOURTH_PENALTY = 4;
const UNBALANCED = 1e6;

/** What a separator of this weight, between parts of these masses, is judged by. Lower is better. */
export function cutCost(separator: number, left: number, right: number): real {
  const scale = 1 / (left + right + 1);
  const imbalance = left > 0 && right > 0 ? Math.abs(left - right) * scale : 1;
  if (imbalance > MAX_IMBALANCE) return UNBALANCED * imbalance + separator * scale;
  const square = imbalance * imbalance;
  return separator * scale * (1 + square * (SQUARE_PENALTY + FOURTH_PENALTY * square));
}

/** A vertex separator: no edge joins the left part to the right. */
export class Cut {
  readonly side: Uint8Array;
  /** The first `size` entries are the separator. */
  readonly separator: Int32Array;
  size = 0;
  weight = 0;
  /** Of the left part and of the right. */
  readonly mass: Int32Array;

  constructor(readonly level: Level) {
    this.side = new Uint8Array(level.n);
    this.separator = scratch(level.n);
    this.mass = scratch(2);
  }

  get cost(): real {
    return cutCost(this.weight, this.mass[0], this.mass[1]);
  }

  get lighterSide(): Side {
    return this.mass[0] <= this.mass[1] ? Side.Left : Side.Right;
  }

  /** Starts from one vertex as the separator, with all the others on the right. */
  plant(seed: number): void {
    const { level } = this;
    this.side.fill(Side.Right);
    this.side[seed] = Side.Separator;
    this.separator[0] = seed;
    this.size = 1;
    this.weight = level.weight[seed];
    this.mass[Side.Left] = 0;
    this.mass[Side.Right] = level.totalMass - level.mass[seed];
  }

  /** Gives each vertex the side of its cluster. */
  project(coarse: Cut, clusterOf: Int32Array): void {
    const { side, separator } = this;
    const coarseSide = coarse.side;
    let size = 0;
    for (let v = 0; v < side.length; v++) {
      const own = coarseSide[clusterOf[v]];
      side[v] = own;
      if (own === Side.Separator) separator[size++] = v;
    }
    this.size = size;
    this.weight = coarse.weight;
    this.mass.set(coarse.mass);
  }

  copy(other: Cut): void {
    this.side.set(other.side);
    for (let k = 0; k < other.size; k++) this.separator[k] = other.separator[k];
    this.size = other.size;
    this.weight = other.weight;
    this.mass.set(other.mass);
  }
}
