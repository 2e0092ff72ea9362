import { expect, test } from 'vitest';
import { affinityFor, allCpus, cpusOf } from '../../../../src/engine/native/windows/processor-groups.js';

test.for([
  [[64, 64, 64], 63, 0, 2n ** 63n],
  [[64, 64, 64], 130, 2, 4n],
  [[40, 40], 40, 1, 1n],
  [[48, 24], 71, 1, 2n ** 23n],
])('in groups of %j, CPU %i is in group %i', ([sizes, cpu, group, mask]) => {
  expect(affinityFor(sizes, [cpu], 7)).toEqual({ group, mask });
  expect(cpusOf(sizes, { group, mask })).toEqual([cpu]);
});

test('threads that may run anywhere take the groups in turn', () => {
  expect([0, 1, 2].map((turn) => affinityFor([64, 8], allCpus([64, 8]), turn))).toEqual([
    { group: 0, mask: 2n ** 64n - 1n },
    { group: 1, mask: 0xffn },
    { group: 0, mask: 2n ** 64n - 1n },
  ]);
});
