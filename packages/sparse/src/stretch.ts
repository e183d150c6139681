/**
 * An engine moves from its quick code for a WebAssembly function to its best only between calls. So the longest passes take
 * this many columns a call, in a function whose name ends in "InStretch", which the build does not inline.
 */
export const STRETCH = 2048;
