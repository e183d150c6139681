import { expect, test } from 'vitest';
import { addressSpaceLeft } from './address-space.js';

const host = (limit) => (path) =>
  path.endsWith('limits')
    ? `Max address space         ${limit}    unlimited    bytes\n`
    : 'VmPeak:\t9 kB\nVmSize:\t   4 kB\n';

test('the address space left is the soft limit less what is mapped', () => {
  expect(addressSpaceLeft(host(10_000))).toBe(10_000 - 4096);
  expect(addressSpaceLeft(host('unlimited'))).toBe(Number.POSITIVE_INFINITY);
  expect(addressSpaceLeft(() => undefined)).toBe(Number.POSITIVE_INFINITY);
});
