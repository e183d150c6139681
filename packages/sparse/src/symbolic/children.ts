import { type Buckets, bucketSort } from '../ordering/graph';

/** The children of each node of a forest. The roots are listed as the children of one more node. */
export function childLists(parent: Int32Array): Buckets {
  const keys = new Int32Array(parent.length);
  for (let k = 0; k < keys.length; k++) keys[k] = parent[k] < 0 ? keys.length : parent[k];
  return bucketSort(keys, keys.length + 1);
}

/** Up to this length, insertion beats the library's sort. */
const SHORT_LIST = 16;

/** Sorts items[start..end] by rising key, keeping the order of ties. */
export function sortByKey(items: Int32Array, start: number, end: number, key: Float64Array): void {
  if (end - start > SHORT_LIST) {
    items.subarray(start, end).sort((a, b) => key[a] - key[b] || a - b);
    return;
  }
  for (let p = start + 1; p < end; p++) {
    const item = items[p];
    let q = p;
    for (; q > start && key[items[q - 1]] > key[item]; q--) items[q] = items[q - 1];
    items[q] = item;
  }
}
