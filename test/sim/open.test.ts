import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/model/errors.js';
import { openSimulator } from '../../src/sim/open.js';
import { PRESETS } from '../../src/sim/presets.js';
import { DEVICE_OPTIONS } from './support.js';

const open = (target, options = {}) => openSimulator(target, { ...DEVICE_OPTIONS, ...options }, 1).device;

test('a target gives the identity, and says that it is simulated', () => {
  expect(open('sim:capacity=4G, op=7%, streams=3, sector=4K')).toMatchObject({
    identity: {
      kind: 'simulated',
      model: 'Simulated SSD 4G OP 7%',
      capacityBytes: 2 ** 32,
      sectorBytes: 4096,
    },
    placement: { routes: [{ mechanism: 'simulated', tags: 3 }] },
    warnings: [{ kind: 'simulated' }],
  });
});

test('presets are different drives, and options override them', () => {
  const models = Object.keys(PRESETS).map((name) => open(`sim:${name}`).identity.model);
  expect(new Set(models).size).toBe(Object.keys(PRESETS).length);
  expect(open('sim:client').placement).toEqual({
    routes: [],
    missingReason: 'the simulated drive has streams=0',
  });
  expect(open('sim:client,streams=2').placement.routes[0].tags).toBe(2);
});

test('a fault leaves it the same drive, and another size does not', () => {
  const id = (target) => open(target).identity.uniqueId;
  expect(id('sim:fault=io-error')).toBe(id('sim:'));
  expect(id('sim:capacity=2G')).not.toBe(id('sim:'));
});

test('shares follow the active range and the percentage used', async () => {
  const { regions } = await open('sim:', { activeRangePercent: 50 }).layOut({ streams: 2, percentUsed: 50 });
  expect(regions.map(({ offsetBytes, lengthBytes }) => [offsetBytes, lengthBytes])).toEqual([
    [0, 2 ** 27],
    [2 ** 27, 2 ** 27],
  ]);
});

test.each([
  ['sim:capcity=4G', 'Did you mean "capacity"?'],
  ['sim:capacity=600T', 'from 16M to 512T'],
  ['sim:cache=2G', 'cannot exceed the capacity'],
  ['sim:idle=100M', 'half of the spare flash'],
  ['sim:collector=gredy', 'Did you mean "greedy"?'],
  ['sim:serial=', 'printable characters'],
  ['sim:op=7', '0.07 is 7%'],
  ['sim:op=0,07', 'from 0.01 to 3'],
  ['sim:op=0.1,op=0.2', 'given twice'],
  ['sim:streams=', 'a whole number'],
  ['sim:mixeduse', 'Did you mean "mixed-use"?'],
  ['sim:constructor', 'not one of the presets'],
  ['sim:op=0.1,qlc', 'A preset goes first'],
  ['sim:fault=verify-stale,faultIn=fill', 'A fill verifies nothing'],
  ['sim:write=5000iops', 'from 1KB/s'],
])('%s is refused', (target, message) => {
  expect(() => open(target)).toThrow(InputError);
  expect(() => open(target)).toThrow(message);
});

test('any target gives a drive or an InputError', () => {
  const key = fc.constantFrom('capacity', 'op', 'streams', 'sector', 'read', 'latency', 'speed', 'faultAt');
  const value = fc.oneof(fc.string(), fc.double().map(String), fc.constantFrom('1G', '0.5', '2', '1ms'));
  const property = fc.property(fc.array(fc.tuple(key, value), { maxLength: 2 }), (options) => {
    try {
      const { identity } = open(`sim:${options.map((option) => option.join('=')).join(',')}`);
      return !/NaN|Infinity/.test(identity.uniqueId);
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
