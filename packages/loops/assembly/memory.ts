// The allocator of the compiled loops, as AssemblyScript's runtime. Each thread takes from a stack of its own, which is
// a list of regions of the shared memory. Zeroing the header empties them all. src/heap.ts is the other side.
//
// The header has a cache line for the end of the regions, and one for each stack.

/** Makes the memory at least this long, or throws. */
declare function reach(bytes: f64): void;

const LINE: usize = 64;
const HEADER: usize = LINE * 1025;
const ALIGNMENT: u64 = 16;
/** Small, since every thread takes a region. */
const LEAST_REGION: u64 = 1 << 18;
const LIMIT: u64 = 0xffff0000;
/** In place of a region. */
const FIXED: usize = 1;

@unmanaged
class Region {
  previous: usize;
  next: usize;
  end: usize;
}

@unmanaged
class Stack {
  region: usize;
  top: usize;
  end: usize;
}

let stack: Stack = changetype<Stack>(LINE);
let own: Stack = stack;

export function enter(worker: usize): void {
  stack = own = changetype<Stack>(LINE * (worker + 1));
}

/** Makes these bytes a stack of one region, which holds its own words too. */
export function borrowBytes(from: usize, to: usize): void {
  const start = (from + LINE - 1) & ~(LINE - 1);
  const region = changetype<Region>(start + LINE);
  region.previous = region.next = 0;
  region.end = to;
  stack = changetype<Stack>(start);
  moveTo(start + LINE, start + 2 * LINE);
}

export function giveBack(): void {
  stack = own;
}

/** In a factor's heap, which has no header: the stack is these doubles, and cannot grow. */
export function enterAt(start: usize, size: usize): void {
  stack = changetype<Stack>(start << 3);
  stack.region = FIXED;
  stack.top = 8 * start + usize(ALIGNMENT);
  stack.end = 8 * (start + size);
}

/** Takes `bytes` at the end of all regions, if that end is at `expected`. */
function claim(expected: usize, bytes: u64): bool {
  const end = u64(expected) + bytes;
  reach(end > LIMIT ? Infinity : f64(end));
  return atomic.cmpxchg<usize>(0, expected - HEADER, usize(end) - HEADER) === expected - HEADER;
}

function moveTo(region: usize, top: usize): void {
  stack.region = region;
  stack.top = top;
  stack.end = region ? changetype<Region>(region).end : 0;
}

/** The last region grows in place, so that a thread that works alone touches one stretch of pages. */
function makeRoom(bytes: u64): void {
  const size = max(LEAST_REGION, bytes + u64(LINE));
  const present = stack.region;
  if (present === FIXED) unreachable();
  if (present && atomic.load<usize>(0) + HEADER === stack.end && claim(stack.end, size)) {
    changetype<Region>(present).end = stack.end += usize(size);
    return;
  }
  let next = present ? changetype<Region>(present).next : 0;
  if (!next || u64(changetype<Region>(next).end - next) < bytes + u64(LINE)) {
    const after = next;
    do next = atomic.load<usize>(0) + HEADER;
    while (!claim(next, 2 * size));
    const region = changetype<Region>(next);
    region.end = next + usize(2 * size);
    region.next = after;
    if (present) changetype<Region>(present).next = next;
  }
  changetype<Region>(next).previous = present;
  moveTo(next, next + LINE);
}

export function take(wanted: u64): usize {
  const bytes = (wanted + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  if (u64(stack.top) + bytes > u64(stack.end)) makeRoom(bytes);
  const start = stack.top;
  stack.top += usize(bytes);
  return start;
}

export function mark(): i32 {
  if (!stack.region) makeRoom(0);
  return i32(stack.top);
}

export function release(mark: i32): void {
  const top = usize(mark);
  let region = stack.region;
  if (region === FIXED) {
    stack.top = top;
    return;
  }
  while (top <= region || top > changetype<Region>(region).end) region = changetype<Region>(region).previous;
  moveTo(region, top);
}

/** Gives back the end of the last thing taken, which ends at `end`. */
export function shrink(end: usize, newEnd: usize): void {
  const mask = usize(ALIGNMENT) - 1;
  if (((end + mask) & ~mask) === stack.top) stack.top = (newEnd + mask) & ~mask;
}
