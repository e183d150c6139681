// Arrays and integer arithmetic in the checked build. Each function takes the number of its site in the source.
//
// An array is a u64: its address, and above that its length. So a view knows its bounds, as it does in JavaScript.
// In memory it is what words.ts makes, and the work is done there.
import * as plain from './words';
import { Elements } from './words';

/** Throws. src/checked/traps.ts names the faults, in this order. */
declare function trap(fault: Fault, site: i32): void;

enum Fault {
  Bounds,
  Overflow,
  Fraction,
  ZeroDivisor,
  NoLength,
}

/** Far out of bounds as an index, and two of them are a NaN. */
const POISON: i32 = 0x7ff8dead;
const NO_END: i32 = i32.MIN_VALUE;

function insist(holds: bool, fault: Fault, site: i32): void {
  if (holds) return;
  trap(fault, site);
  unreachable();
}

function narrowed(site: i32, value: i64): i32 {
  insist(value === i64(i32(value)), Fault.Overflow, site);
  return i32(value);
}

export function sum(site: i32, a: i32, b: i32): i32 {
  return narrowed(site, i64(a) + i64(b));
}

export function difference(site: i32, a: i32, b: i32): i32 {
  return narrowed(site, i64(a) - i64(b));
}

export function product(site: i32, a: i32, b: i32): i32 {
  return narrowed(site, i64(a) * i64(b));
}

export function remainder(site: i32, a: i32, b: i32): i32 {
  insist(b !== 0, Fault.ZeroDivisor, site);
  return a % b;
}

export function magnitude(site: i32, a: i32): i32 {
  return narrowed(site, abs(i64(a)));
}

/** Both forms make 0 of a NaN. */
export function truncated(site: i32, value: f64): i32 {
  return narrowed(site, i64(value));
}

export function integer(site: i32, value: f64): i32 {
  insist(value === floor(value), Fault.Fraction, site);
  return truncated(site, value);
}

function arrayAt(address: usize, length: i32): u64 {
  return u64(address) | (u64(length) << 32);
}

function boundOf(array: u64): i32 {
  return i32(array >> 32);
}

function elementsOf<E, V>(array: u64): Elements<E, V> {
  return changetype<Elements<E, V>>(usize(array));
}

function checkRange(site: i32, array: u64, from: i32, to: i32): void {
  insist(from >= 0 && to >= 0 && max(from, to) <= boundOf(array), Fault.Bounds, site);
}

/** The plain build reads the word before the elements, whatever that holds. */
export function lengthOf(site: i32, array: u64): i32 {
  insist(usize(array) >= 4 && elementsOf<u8, i32>(array).length === boundOf(array), Fault.NoLength, site);
  return boundOf(array);
}

export function address<E, V>(site: i32, array: u64, index: i32): usize {
  insist(u32(index) < u32(boundOf(array)), Fault.Bounds, site);
  return elementsOf<E, V>(array).address(index);
}

export function read<E, V>(site: i32, array: u64, index: i32): V {
  return load<E>(address<E, V>(site, array, index)) as V;
}

export function write<E, V>(site: i32, array: u64, index: i32, value: V): V {
  if (sizeof<E>() < 4) insist((value as E as V) === value, Fault.Overflow, site);
  store<E>(address<E, V>(site, array, index), value as E);
  return value;
}

export function add<E, V>(site: i32, array: u64, index: i32, amount: V): V {
  const old = read<E, V>(site, array, index);
  return write<E, V>(
    site,
    array,
    index,
    isFloat<V>() ? ((old + amount) as V) : (sum(site, i32(old), i32(amount)) as V),
  );
}

export function fill<E, V>(site: i32, array: u64, value: V, start: i32 = 0, end: i32 = NO_END): u64 {
  const stop = end === NO_END ? lengthOf(site, array) : end;
  checkRange(site, array, start, stop);
  elementsOf<E, V>(array).fill(value, start, stop);
  return array;
}

export function set<E, V>(site: i32, array: u64, source: u64, start: i32 = 0): void {
  checkRange(site, array, start, sum(site, start, lengthOf(site, source)));
  elementsOf<E, V>(array).set(elementsOf<E, V>(source), start);
}

function create<E, V>(site: i32, length: i32): u64 {
  insist(length >= 0, Fault.Bounds, site);
  return arrayAt(changetype<usize>(Elements.create<E, V>(length)), length);
}

export function zeros<E, V>(site: i32, length: i32): u64 {
  return fill<E, V>(site, create<E, V>(site, length), 0);
}

export function scratch(site: i32, length: i32): u64 {
  return fill<i32, i32>(site, create<i32, i32>(site, length), POISON);
}

export function realScratch(site: i32, length: i32): u64 {
  return fill<f64, f64>(site, create<f64, f64>(site, length), NaN);
}

/** Not filled, since it may be vast, and what is made in it will be. */
export function reserve(site: i32, length: i32): u64 {
  return create<i32, i32>(site, length);
}

export function borrow(site: i32, room: u64, from: i32, to: i32): void {
  checkRange(site, room, from, to);
  plain.borrow(elementsOf<i32, i32>(room), from, to);
}

function viewFrom<E, V>(site: i32, array: u64, start: i32): u64 {
  checkRange(site, array, start, start);
  return arrayAt(elementsOf<E, V>(array).address(start), boundOf(array) - start);
}

export function integersFrom(site: i32, array: u64, start: i32): u64 {
  return viewFrom<i32, i32>(site, array, start);
}

export function realsFrom(site: i32, array: u64, start: i32): u64 {
  return viewFrom<f64, f64>(site, array, start);
}

export function shortened(site: i32, array: u64, length: i32): u64 {
  checkRange(site, array, length, lengthOf(site, array));
  return arrayAt(changetype<usize>(plain.shortened(elementsOf<i32, i32>(array), length)), length);
}
