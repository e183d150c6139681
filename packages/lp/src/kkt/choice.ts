import { runAsync, yieldToEventLoop } from '@taskfront/runtime';
import { type Columns, joinColumns, transpose, unitColumns } from '../columns';
import type { Guards } from '../normal/guarded-factor';
import { type Size, sizeOfProduct } from '../normal/product';
import { NormalSystem, splitFor } from '../normal/system';
import { isTiny, TinyNormal } from '../normal/tiny';
import { Augmented, augmentedSize } from './augmented';
import { DualNormal } from './dual-normal';
import { type Blocks, type Cost, costOf, type Kkt, type KktOptions, type LpSystemName } from './kkt';
import { PrimalNormal } from './primal-normal';
import { Slacks } from './slacks';

/** The solves of an iteration, refinement included. Shifts call for more refinement. */
const SOLVES: Record<LpSystemName, number> = { normal: 3, 'dual-normal': 4, augmented: 5, pivoted: 3 };
/** Another system is analyzed only if, were it to have no fill, it would take under this share of the best one's time. */
const PROMISING = 0.5;
/** In nanoseconds. When an iteration of the normal equations is predicted to take less, looking further costs more than it saves. */
const QUICK = 2e5;
/** With this many columns a row, slacks aside, the dual's equations are too large to be worth sizing. */
const WIDE = 1.5;

interface Candidate {
  name: LpSystemName;
  size: Size;
  analyze(): Promise<Kkt>;
}

function timeOf(name: LpSystemName, { factorization, solve }: Cost): number {
  return factorization + SOLVES[name] * solve;
}

function timeWithoutFill({ name, size }: Candidate): number {
  return timeOf(name, costOf(size, { nnzL: size.entries, flops: size.entries ** 2 / Math.max(1, size.order) }));
}

/** The ways to factorize one problem's equations. */
export class Systems {
  private withoutSlacks: Slacks | undefined;

  constructor(
    private readonly blocks: Blocks,
    private readonly options: KktOptions,
    private readonly guards: Guards,
  ) {}

  /** The one named, or else the one of least predicted time. Only the augmented system can hold a Q that is not diagonal. */
  async choose(name: LpSystemName | 'auto'): Promise<Kkt> {
    if (name === 'pivoted') return await this.augmented(name).analyze();
    if (name === 'augmented' || this.blocks.coupling) return await this.augmented('augmented').analyze();
    if (name === 'dual-normal') return await this.dualNormal().analyze();
    const { signal, ...settings } = this.options;
    if (name === 'auto' && isTiny(this.blocks.A) && Object.keys(settings).length === 0) {
      return new PrimalNormal(new TinyNormal(this.blocks, this.guards), { factorization: 0, solve: 0 });
    }
    const normal = this.primalNormal();
    if (name === 'normal' || timeWithoutFill(normal) < QUICK) return await normal.analyze();
    await runAsync(yieldToEventLoop(signal));
    const { rows, cols } = this.slacks.A;
    const dual = cols < WIDE * rows ? [this.dualNormal()] : [];
    const [first, ...others] = [normal, ...dual, this.augmented('augmented')].sort(
      (a, b) => timeWithoutFill(a) - timeWithoutFill(b),
    );
    await runAsync(yieldToEventLoop(signal));
    let best = await first.analyze();
    for (const other of others) {
      if (timeWithoutFill(other) > PROMISING * timeOf(best.name, best.cost)) break;
      const next = await other.analyze();
      if (timeOf(next.name, next.cost) < timeOf(best.name, best.cost)) best = next;
    }
    return best;
  }

  /** The system to move to when this one has lost accuracy. */
  static sturdier({ name }: Kkt): LpSystemName | undefined {
    if (name === 'pivoted') return undefined;
    return name === 'augmented' ? 'pivoted' : 'augmented';
  }

  private get slacks(): Slacks {
    this.withoutSlacks ??= new Slacks(this.blocks);
    return this.withoutSlacks;
  }

  private primalNormal(): Candidate {
    const { A, byRows } = this.blocks;
    return this.normal('normal', A, byRows, (system, cost) => new PrimalNormal(system, cost));
  }

  private dualNormal(): Candidate {
    const { slacks } = this;
    const matrix = joinColumns(transpose(slacks.A), unitColumns(slacks.A.cols));
    return this.normal(
      'dual-normal',
      matrix,
      transpose(matrix),
      (system, cost) => new DualNormal(system, cost, slacks),
    );
  }

  private normal(
    name: LpSystemName,
    A: Columns,
    byRows: Columns,
    wrap: (system: NormalSystem, cost: Cost) => Kkt,
  ): Candidate {
    const split = splitFor(this.options, A, byRows);
    const size = sizeOfProduct(split);
    const analyze = async (): Promise<Kkt> => {
      const system = await NormalSystem.analyze(split, this.options, this.guards);
      const { product, analysis } = system.guarded;
      return wrap(system, costOf({ ...size, entries: product.matrix.nnz }, analysis.stats));
    };
    return { name, size, analyze };
  }

  private augmented(name: Augmented['name']): Candidate {
    const {
      slacks,
      options,
      blocks: { coupling },
    } = this;
    return {
      name,
      size: augmentedSize(slacks, coupling),
      analyze: () => Augmented.analyze(name, slacks, coupling, options),
    };
  }
}
