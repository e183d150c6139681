// An M-orthonormal basis that grows by blocks: block Gram–Schmidt and Cholesky QR, repeated until a pass changes little.
// Here and in vectors.ts, M is the matrix of the inner product.
import type { Steps } from '@taskfront/runtime';
import { addMultiple, dot, square } from '@taskfront/sparse';
import type { Appending, Krylov } from './lanczos';
import type { Rows, Vectors } from './vectors';

/** A pass that leaves each vector this share of its length has made the block orthonormal to round-off. */
const SETTLED = 0.5;
const MOST_PASSES = 8;
/** A Gram matrix cannot show a smaller share of a squared length. It gets this much more, and later passes see the rest. */
const GRAM_SHIFT = 1e-11;
/** After a pass that shrank a vector by more than this, M v is computed anew. */
const STALE = 1e-2;

/**
 * G + shift·diag(G) = L Lᵀ. A vector whose pivot is under its `least` gets a zero column. Returns undefined if a pivot is
 * too small to trust without a shift.
 */
function cholesky(G: Float64Array[], least: number[], shift: number): Float64Array[] | undefined {
  const L = G.map(() => new Float64Array(G.length));
  for (let a = 0; a < G.length; a++) {
    const pivot = Math.max((1 + shift) * G[a][a] - dot(L[a], L[a]), shift * G[a][a]);
    if (!(G[a][a] > square(least[a]))) continue;
    if (shift === 0 && !(pivot > GRAM_SHIFT * G[a][a])) return undefined;
    if (pivot <= square(least[a])) continue;
    const root = Math.sqrt(pivot);
    for (let b = a + 1; b < G.length; b++) L[b][a] = (G[b][a] - dot(L[b], L[a])) / root;
    L[a][a] = root;
  }
  return L;
}

/** Of the rows and columns that have a pivot. */
function inverseOf(L: Float64Array[]): Float64Array[] {
  const inverse = L.map(() => new Float64Array(L.length));
  for (const [a, row] of inverse.entries()) {
    if (L[a][a] === 0) continue;
    row[a] = 1 / L[a][a];
    for (let b = 0; b < a; b++) addMultiple(row, -L[a][b] / L[a][a], inverse[b]);
  }
  return inverse;
}

/** Σ weights[b] · rows[b]. */
function mix(weights: Float64Array, rows: Float64Array[]): Float64Array {
  const sum = new Float64Array(rows[0].length);
  for (const [b, row] of rows.entries()) addMultiple(sum, weights[b], row);
  return sum;
}

interface Loosely extends Appending {
  /** For vectors of about unit length: a smaller inner product is left as it is. */
  slack?: number;
}

const without = (slack: number, products: Float64Array[]): Float64Array[] =>
  slack === 0 ? products : products.map((row) => row.map((product) => (Math.abs(product) < slack ? 0 : product)));

export class Basis implements Krylov {
  alive: boolean[] = [];

  /** A vector may grow where M cannot see it. It is dropped when vᵀM v is no more than `swamped` times Σ mᵢᵢ vᵢ². */
  constructor(
    readonly vectors: Vectors,
    readonly block: number,
    private readonly swamped: number,
  ) {}

  get size(): number {
    return this.alive.length;
  }

  /** Adds a block of vectors that are orthonormal already. */
  *load(given: Float64Array[]): Steps<void> {
    const rows = { first: this.size, count: this.block };
    this.vectors.put(rows, given);
    yield* this.vectors.multiplyByMass(rows);
    for (let a = 0; a < this.block; a++) this.alive.push(a < given.length);
  }

  *append(given: Float64Array[], { floor, recent = this.size, slack = 0 }: Loosely): Steps<Float64Array[]> {
    const { vectors, size, block } = this;
    const rows = { first: size, count: block };
    vectors.put(rows, given);
    // Throughout, given[a] = Σ old[a][b] · basis row b + Σ own[a][b] · new row b.
    const old = Array.from({ length: block }, () => new Float64Array(size + block));
    let own: Float64Array[] = old.map((_, a) => new Float64Array(block).fill(1, a, a + 1));
    const lengths: number[] = [];
    for (let pass = 0, shrinkage = 0; ; pass++) {
      const against: Rows =
        pass === 0 && recent < size ? { first: size - recent, count: recent } : { first: 0, count: size };
      const along = without(slack, yield* vectors.innerProducts(rows, against));
      for (let a = 0; against.count > 0 && a < block; a++)
        addMultiple(old[a].subarray(against.first, size), 1, mix(own[a], along));
      const isStale = shrinkage < STALE || along.some((row) => dot(row, row) > 1 - square(SETTLED));
      if (against.count > 0) yield* vectors.subtract(rows, along, against, !isStale);
      const sizes = isStale ? yield* vectors.multiplyByMass(rows) : new Float64Array(block);
      const G = without(slack, yield* vectors.innerProducts(rows, rows));
      const before = G.map((row, a) => Math.sqrt(Math.abs(row[a]) + dot(along[a], along[a])));
      if (pass === 0) lengths.push(...before);
      // A row may go only if it is a small share of every given vector.
      const least = before.map((length, b) => {
        if (G[b][b] <= this.swamped * sizes[b] || own[b][b] === 0) return Number.POSITIVE_INFINITY;
        const shares = own.map((row, a) => (row[b] === 0 ? 0 : Math.abs(row[b]) / lengths[a]));
        return Math.max(floor / Math.max(...shares), pass < MOST_PASSES ? 0 : SETTLED * length);
      });
      const exact = cholesky(G, least, 0);
      const L = exact ?? (cholesky(G, least, GRAM_SHIFT) as Float64Array[]);
      yield* vectors.combine(rows, inverseOf(L), rows);
      own = own.map((row) => mix(row, L));
      shrinkage = Math.min(...L.map((row, a) => (row[a] > 0 ? row[a] / before[a] : 1)));
      if ((exact || pass > MOST_PASSES) && shrinkage >= SETTLED && against.count === size) break;
    }
    for (let a = 0; a < block; a++) {
      this.alive.push(own[a][a] > 0);
      old[a].set(own[a], size);
    }
    return old;
  }

  *compress(first: number, factors: Float64Array[]): Steps<void> {
    const { alive } = this;
    yield* this.vectors.combine({ first, count: factors.length }, factors, { first, count: this.size - first });
    this.alive = [
      ...alive.slice(0, first),
      ...factors.map((row) => row.some((factor, b) => factor !== 0 && alive[first + b])),
    ];
  }

  truncate(size: number): void {
    this.alive.length = size;
  }
}
