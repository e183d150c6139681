import { expect, test } from 'vitest';
import { cpuQuota, memoryQuota } from './cgroup';

const reader = (groups, files) => (path) =>
  path === '/proc/self/cgroup' ? groups : files[path.replace(/^\/sys\/fs\/cgroup\/+/, '')];
const quotaOf = (groups, files) => cpuQuota(reader(groups, files));
const memoryOf = (groups, files) => memoryQuota(reader(groups, files));

test('cgroup v2: the tightest limit of the group and its parents', () => {
  expect(quotaOf('0::/\n', { 'cpu.max': '150000 100000\n' })).toBe(1.5);
  const nested = { 'a/b/cpu.max': 'max 100000\n', 'a/cpu.max': '200000 100000\n', 'cpu.max': '800000 100000\n' };
  expect(quotaOf('0::/a/b\n', nested)).toBe(2);
});

test("cgroup v1, where the container's group is mounted as the root", () => {
  const groups = '5:cpuset:/docker/1\n4:cpu,cpuacct:/docker/1\n0::/\n';
  for (const mount of ['cpu,cpuacct', 'cpu']) {
    const files = { [`${mount}/cpu.cfs_quota_us`]: '300000\n', [`${mount}/cpu.cfs_period_us`]: '100000\n' };
    expect(quotaOf(groups, files)).toBe(3);
  }
});

test('no limit, no control groups, and unreadable files all mean no quota', () => {
  const unlimited = { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' };
  expect(quotaOf('4:cpu:/\n', unlimited)).toBe(Number.POSITIVE_INFINITY);
  expect(quotaOf(undefined, {})).toBe(Number.POSITIVE_INFINITY);
  expect(quotaOf('0::/../x\n', { 'cpu.max': '' })).toBe(Number.POSITIVE_INFINITY);
});

test("a parent's memory limit holds, seen or not", () => {
  expect(memoryOf('0::/a/b\n', { 'a/b/memory.max': 'max\n', 'a/memory.max': '5000\n', 'memory.max': '9000\n' })).toBe(
    5000,
  );
  const own = { 'memory/memory.limit_in_bytes': '9000\n' };
  expect(memoryOf('7:memory:/docker/1\n0::/\n', own)).toBe(9000);
  const stat = 'cache 5\nhierarchical_memory_limit 4000\nhierarchical_memsw_limit 8000\n';
  expect(memoryOf('7:memory:/docker/1\n', { ...own, 'memory/memory.stat': stat })).toBe(4000);
});

test('a soft memory limit is no limit', () => {
  const v1 = { 'memory/memory.soft_limit_in_bytes': '1000\n', 'memory/memory.limit_in_bytes': '9000\n' };
  expect(memoryOf('7:memory:/\n', v1)).toBe(9000);
  expect(memoryOf('0::/\n', { 'memory.high': '1000\n', 'memory.max': 'max\n' })).toBe(Number.POSITIVE_INFINITY);
});
