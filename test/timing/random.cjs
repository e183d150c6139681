/** A seeded stream of choices. `fork` gives a stream of its own to work whose order among others may vary. */
class Random {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  /** In [0, 1). */
  next() {
    this.state = (this.state + 0x7f4a7c15) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number, both ends included. */
  between(low, high) {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  chance(share) {
    return this.next() < share;
  }

  pick(...choices) {
    return choices[this.between(0, choices.length - 1)];
  }

  vector(length) {
    return new Float64Array(length).map(() => 2 * this.next() - 1);
  }

  fork() {
    return new Random(this.between(0, 2 ** 30));
  }
}

module.exports = { Random };
