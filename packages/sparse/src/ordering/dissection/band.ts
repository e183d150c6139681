import { mark, release, scratch, shortened } from '@taskfront/loops';
import { sumOfDegrees } from '../graph';
import { type Cut, cutCost, Side } from './cut';
import { MaxFlow, type Network, Terminal } from './max-flow';

/** The band reaches this many edges to each side. The flow's time grows faster than the depth. */
const BAND_DEPTH = 2;
/** The band leaves each part this share of the two, so that any cut in it is balanced well enough. */
const KEPT_SHARE = 0.3;
/** A part that has no more than that still lends this share of itself. */
const MIN_LENT = 0.1;

/**
 * Replaces the separator by the lightest one in a band around it, if that makes a better cut, and tells whether
 * it did. Of the lightest separators it takes the one furthest into the heavier part.
 */
export function cutBand(cut: Cut): boolean {
  const top = mark();
  const { n } = cut.level;
  const index = scratch(n).fill(-1);
  const all = scratch(n);
  const band = shortened(all, growBand(cut, index, all));
  const flow = new MaxFlow(networkOf(cut, band, index));
  flow.run();
  const improved = adopt(cut, band, flow);
  release(top);
  return improved;
}

/** Lists the band breadth first, numbers it in `index`, and returns its size. */
function growBand({ level, side, separator, size, mass: parts }: Cut, index: Int32Array, band: Int32Array): number {
  const { ptr, adj, mass } = level;
  const keep = (parts[0] + parts[1]) * KEPT_SHARE;
  const room = new Float64Array(2);
  for (let to = 0; to < 2; to++) room[to] = Math.max(parts[to] - keep, MIN_LENT * parts[to]);
  for (let k = 0; k < size; k++) {
    band[k] = separator[k];
    index[separator[k]] = k;
  }
  let tail = size;
  for (let layer = 0, head = 0; layer < BAND_DEPTH; layer++) {
    for (const layerEnd = tail; head < layerEnd; head++) {
      for (let p = ptr[band[head]], end = ptr[band[head] + 1]; p < end; p++) {
        const u = adj[p];
        if (index[u] >= 0 || room[side[u]] < mass[u]) continue;
        room[side[u]] -= mass[u];
        index[u] = tail;
        band[tail++] = u;
      }
    }
  }
  return tail;
}

/** The rest of the lighter part is the source, and the rest of the heavier part the sink. */
function networkOf(cut: Cut, band: Int32Array, index: Int32Array): Network {
  const { side, lighterSide } = cut;
  const { ptr, adj, weight } = cut.level;
  const n = band.length;
  const start = scratch(n);
  const end = scratch(n);
  const capacity = scratch(n);
  const touches = new Uint8Array(n);
  const edges = sumOfDegrees(ptr, band, 0, n);
  const joined = scratch(edges);
  const mirror = scratch(edges);
  for (let k = 0, free = 0; k < n; k++) {
    const v = band[k];
    let q = free;
    let flags = 0;
    start[k] = free;
    for (let p = ptr[v], last = ptr[v + 1]; p < last; p++) {
      const other = index[adj[p]];
      if (other < 0) {
        flags |= side[adj[p]] === lighterSide ? Terminal.Source : Terminal.Sink;
      } else if (other < k) {
        const back = end[other]++;
        joined[back] = k;
        mirror[back] = q;
        joined[q] = other;
        mirror[q++] = back;
      }
    }
    end[k] = q;
    free += ptr[v + 1] - ptr[v];
    capacity[k] = weight[v];
    touches[k] = flags;
  }
  return { n, start, end, adj: joined, mirror, capacity, touches };
}

function adopt(cut: Cut, band: Int32Array, flow: MaxFlow): boolean {
  const { side, separator, lighterSide } = cut;
  const { weight, mass } = cut.level;
  const parts = new Int32Array(3);
  parts.set(cut.mass);
  let separatorWeight = 0;
  for (let k = 0; k < band.length; k++) {
    const v = band[k];
    const to = sideAfter(flow, k, lighterSide);
    parts[side[v]] -= mass[v];
    parts[to] += mass[v];
    if (to === Side.Separator) separatorWeight += weight[v];
  }
  if (separatorWeight === 0 || cutCost(separatorWeight, parts[0], parts[1]) >= cut.cost) return false;
  let size = 0;
  for (let k = 0; k < band.length; k++) {
    side[band[k]] = sideAfter(flow, k, lighterSide);
    if (side[band[k]] === Side.Separator) separator[size++] = band[k];
  }
  cut.size = size;
  cut.weight = separatorWeight;
  cut.mass.set(shortened(parts, 2));
  return true;
}

function sideAfter(flow: MaxFlow, vertex: number, source: Side): Side {
  if (flow.reachesSink(2 * vertex)) return 1 - source;
  return flow.reachesSink(2 * vertex + 1) ? Side.Separator : source;
}
