import { gemm } from './gemm';
import { dots, mix } from './gemv';
import { assemble, copy, extendAdd, largest, moveRows } from './move';
import { eliminate, interchange, largestRow } from './pivot';
import { registers } from './strips';
import { backward, forward } from './substitute';
import { divide, factorColumns, trsm, trsmPlain } from './triangular';

export { setScratch } from './strips';

// biome-ignore format: a list
enum Operation {
  Gemm, Trsm, TrsmPlain, FactorColumns, Divide, Largest, Assemble, ExtendAdd, Copy, Forward, Backward, MoveRows,
  Eliminate, Interchange, LargestRow, Dots, Mix,
}

function real(k: usize): f64 {
  return load<f64>(registers + 8 * k);
}

function at(k: usize): i32 {
  return <i32>real(k);
}

function answer(result: f64): void {
  store<f64>(registers, result);
}

/** Runs the operation in the registers: see src/kernels.ts. */
// biome-ignore format: a table
export function dispatch(): void {
  const operation = at(0), a = at(1), b = at(2), c = at(3), d = at(4), e = at(5), f = at(6), g = at(7), h = at(8);
  switch (operation) {
    case Operation.Gemm: gemm(a, b, c, d, e, f, g, h, at(9), at(10), at(11), at(12)); break;
    case Operation.Trsm: trsm(a, b, c, d, e, f, g); break;
    case Operation.TrsmPlain: trsmPlain(a, b, c, d, e, f); break;
    case Operation.FactorColumns: answer(factorColumns(a, b, c, d, e, f, g, h)); break;
    case Operation.Divide: divide(a, b, c, d, e); break;
    case Operation.Largest: answer(largest(a, b, c, d)); break;
    case Operation.Assemble: assemble(a, b, c, d, e); break;
    case Operation.ExtendAdd: extendAdd(a, b, c, d, e, f, g, h, at(9)); break;
    case Operation.Copy: copy(a, b, c, d, e, f); break;
    case Operation.Forward: forward(a, b, c, d, e, f, g, h); break;
    case Operation.Backward: backward(a, b, c, d, e, f, g, h); break;
    case Operation.MoveRows: moveRows(a, b, c, d, e, f, g, h); break;
    case Operation.Eliminate: answer(eliminate(a, b, c, d, e, f, g, h, real(9), real(10))); break;
    case Operation.Interchange: interchange(a, b, c, d, e, f, g); break;
    case Operation.LargestRow: answer(largestRow(a, b, c, d)); break;
    case Operation.Dots: dots(a, b, c, d, e, f); break;
    case Operation.Mix: mix(a, b, c, d, e, f); break;
  }
}
