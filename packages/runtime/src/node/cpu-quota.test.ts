import { expect, test } from 'vitest';
import { cpuQuota } from './cpu-quota';

const quotaOf = (groups: string | undefined, files: Record<string, string>): number =>
  cpuQuota((path) => (path === '/proc/self/cgroup' ? groups : files[path.replace(/^\/sys\/fs\/cgroup\/+/, '')]));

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
