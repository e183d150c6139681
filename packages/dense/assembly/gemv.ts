// Products with vectors that lie whole, one after another.
import { bytes, plusProduct } from './strips';

export function dots(x: i32, y: i32, v: i32, vs: i32, n: i32, k: i32): void {
  for (let j = 0; j < k; j++) {
    let top = f64x2.splat(0);
    let low = top;
    for (let own = bytes(y), other = bytes(v + j * vs), end = bytes(y + n); own < end; own += 32, other += 32) {
      top = plusProduct(top, v128.load(own), v128.load(other));
      low = plusProduct(low, v128.load(own, 16), v128.load(other, 16));
    }
    const both = f64x2.add(top, low);
    store<f64>(bytes(x + j), f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1));
  }
}

export function mix(y: i32, x: i32, v: i32, vs: i32, n: i32, k: i32): void {
  for (let j = k - 1; j >= 0; j--) {
    const factor = v128.load64_splat(bytes(x + j));
    for (let own = bytes(y), other = bytes(v + j * vs), end = bytes(y + n); own < end; own += 32, other += 32) {
      v128.store(own, plusProduct(v128.load(own), v128.load(other), factor));
      v128.store(own, plusProduct(v128.load(own, 16), v128.load(other, 16), factor), 16);
    }
  }
}
