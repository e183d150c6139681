import { scratch } from '@taskfront/loops';
import { type Buckets, bucketSort } from '../ordering/graph';

/** The children of each node of a forest. The roots are listed as the children of one more node. */
export function childLists(parent: Int32Array): Buckets {
  const keys = scratch(parent.length);
  for (let k = 0; k < keys.length; k++) keys[k] = parent[k] < 0 ? keys.length : parent[k];
  return bucketSort(keys, keys.length + 1);
}

/** Up to this length, a list is sorted by plain insertion, which keeps the order of ties. */
const SHORT_LIST = 16;

/** Shell's sort of items[start..end], by rising key. */
export function sortByKey(items: Int32Array, start: number, end: number, key: Float64Array): void {
  let gap = 1;
  while (gap * SHORT_LIST < end - start) gap = 3 * gap + 1;
  for (; gap > 0; gap = Math.floor(gap / 3)) {
    for (let p = start + gap; p < end; p++) {
      const item = items[p];
      let q = p;
      for (; q >= start + gap && key[items[q - gap]] > key[item]; q -= gap) items[q] = items[q - gap];
      items[q] = item;
    }
  }
}
