import { readWrite } from 'taskfront/runtime';

/** A shorter part is sorted by one task. */
const LEAF = 2 ** 14;

/** Hoare's partition. Returns m, with no element before it larger than any from it on. NaN has no place in this order. */
function partition(x) {
  const pivot = x[Math.floor(Math.random() * (x.length - 1))];
  for (let i = -1, j = x.length; ; ) {
    while (x[++i] < pivot);
    while (x[--j] > pivot);
    if (i >= j) return j + 1;
    const larger = x[i];
    x[i] = x[j];
    x[j] = larger;
  }
}

export function sequentialSort(x) {
  if (x.length <= LEAF) return void x.sort();
  const m = partition(x);
  sequentialSort(x.subarray(0, m));
  sequentialSort(x.subarray(m));
}

export function sort([x], _, context) {
  if (x.length <= LEAF) return void x.sort();
  const m = partition(x);
  context.submit('sort', [readWrite(x.subarray(0, m))]);
  context.submit('sort', [readWrite(x.subarray(m))]);
}
