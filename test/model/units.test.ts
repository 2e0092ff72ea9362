import { expect, test } from 'vitest';
import {
  formatBytes,
  formatSeconds,
  parseCpuList,
  parseRate,
  parseSeconds,
  parseSize,
} from '../../src/model/units.js';

test.each(['4K', '4k', '4KiB', '4KB', ' 4 kb ', '4096', 4096])('the size %j is 4096 bytes', (size) => {
  expect(parseSize(size)).toBe(4096);
});

test('sizes take fractions, a decimal comma, and go past 2^32', () => {
  expect(['1.5G', '1,5G', '3T'].map(parseSize)).toEqual([1_610_612_736, 1_610_612_736, 3_298_534_883_328]);
});

test('a comma that may mark thousands is not guessed at', () => {
  expect(() => parseSize('4,096')).toThrow('"4,096" could mean 4096 or 4.096');
});

test.each(['', '4X', '-4K', 'K', '1e400', NaN, -1, '99999P'])('%j is not a size', (size) => {
  expect(() => parseSize(size)).toThrow('is not a size');
});

test('MB/s is decimal and MiB/s binary, and a rate needs its unit', () => {
  expect(['200MB/s', '200MiB/s', '5000iops', '5 kIOPS'].map(parseRate)).toEqual([
    { unit: 'bytes', perSecond: 200_000_000 },
    { unit: 'bytes', perSecond: 209_715_200 },
    { unit: 'ios', perSecond: 5000 },
    { unit: 'ios', perSecond: 5000 },
  ]);
  expect(() => parseRate(200)).toThrow('with its unit');
});

test('a rate that a recipe computed may be in exponent form', () => {
  expect(parseRate(`${2e-7}MB/s`).perSecond).toBeCloseTo(0.2);
});

test('a bare time is seconds', () => {
  expect([90, '90', '500ms', '10m', '1h', '0,5s'].map(parseSeconds)).toEqual([90, 90, 0.5, 600, 3600, 0.5]);
  expect(() => parseSeconds('1constructor')).toThrow('is not a time');
});

test('a CPU list has ranges and goes past 64', () => {
  expect(parseCpuList('0-2, 8,129-130,1')).toEqual([0, 1, 2, 8, 129, 130]);
  expect(() => parseCpuList('3-1')).toThrow('not a list of CPUs');
});

test('amounts are worded for people', () => {
  expect([0, 1536, 2 ** 40].map(formatBytes)).toEqual(['0 B', '1.5 KiB', '1 TiB']);
  expect([0.5, 45, 3599, 9000, 259_200].map(formatSeconds)).toEqual([
    '0.5 s',
    '45 s',
    '1 h',
    '2 h 30 min',
    '3 days',
  ]);
});
