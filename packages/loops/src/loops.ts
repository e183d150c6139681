// Runs loops that were compiled ahead of time; or, where WebAssembly cannot hold the problem, their source as it is.
import { type Exports, type Home, signatures } from './module';
import type { Copy, Signature } from './values';

export interface Loop<Arguments extends unknown[], Result> {
  name: string;
  source(...given: Arguments): Result;
}

type Compiled<Sources> = {
  [Name in keyof Sources]: Sources[Name] extends (...given: infer Arguments) => infer Result
    ? Loop<Arguments, Result>
    : never;
};

/** The build compiles the functions that are named in a call of this. They must keep to the subset. */
export function compiled<Sources extends object>(sources: Sources): Compiled<Sources> {
  const loops = Object.entries(sources).map(([name, source]) => [name, { name, source }]);
  return Object.fromEntries(loops) as Compiled<Sources>;
}

type Functions<Table> = { [Name in keyof Table]: Table[Name] extends { source: infer Source } ? Source : never };

/** To call loops whose arguments and results are numbers and handles, which need no translation. */
export function functionsOf<Table extends Record<string, { source: unknown }>>(
  table: Table,
  exports: Exports | undefined,
): Functions<Table> {
  const sources = () => Object.fromEntries(Object.entries(table).map(([name, { source }]) => [name, source]));
  return (exports ?? sources()) as Functions<Table>;
}

const signatureOf = ({ name }: { name: string }): Signature => signatures()[name];

/** The loop's arguments, as its compiled form takes them. */
export function numbersOf({ values }: Home, loop: { name: string }, given: unknown[]): number[] {
  return signatureOf(loop).parameters.map((layout, k) => values.write(layout, given[k]));
}

export function resultOf<Result>({ values }: Home, loop: { name: string }, returned: number): Result {
  values.refresh();
  return values.read(signatureOf(loop).result, returned) as Result;
}

/** One piece of work's calls. Their results last as long as it does. A loop changes only arrays that a loop made. */
export class Loops {
  /** Without a home, they run as their source. */
  constructor(protected readonly home: Home | undefined) {}

  get exports(): Exports | undefined {
    return this.home?.exports;
  }

  /** Copies a value into the memory, once for all calls that take it as this loop's first argument. The result is a handle. */
  hold<Value, Rest extends unknown[]>(loop: Loop<[Value, ...Rest], unknown>, value: Value, later?: Copy[]): Value {
    return this.home ? (this.home.values.write(signatureOf(loop).parameters[0], value, later) as Value) : value;
  }

  call<Arguments extends unknown[], Result>(loop: Loop<Arguments, Result>, ...given: Arguments): Result {
    const { home } = this;
    if (!home) return loop.source(...given);
    return resultOf(home, loop, home.exports[loop.name](...numbersOf(home, loop, given)));
  }
}
