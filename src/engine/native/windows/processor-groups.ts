// Windows puts its processors in groups of up to 64, and a thread runs in one group. We number them straight through.

export interface GroupAffinity {
  group: number;
  mask: bigint;
}

function placeOf(groupSizes: readonly number[], cpu: number): GroupAffinity {
  let [group, index] = [0, cpu];
  while (index >= (groupSizes[group] ?? Infinity)) index -= groupSizes[group++]!;
  return { group, mask: 1n << BigInt(index) };
}

export function allCpus(groupSizes: readonly number[]): number[] {
  return Array.from({ length: groupSizes.reduce((sum, size) => sum + size, 0) }, (_, cpu) => cpu);
}

/** Where `cpus` span several groups, threads take those in turn. */
export function affinityFor(
  groupSizes: readonly number[],
  cpus: readonly number[],
  turn: number,
): GroupAffinity {
  const places = cpus.map((cpu) => placeOf(groupSizes, cpu));
  const groups = [...new Set(places.map(({ group }) => group))];
  const group = groups[turn % groups.length]!;
  const mask = places.reduce((bits, place) => (place.group === group ? bits | place.mask : bits), 0n);
  return { group, mask };
}

export function cpusOf(groupSizes: readonly number[], { group, mask }: GroupAffinity): number[] {
  return allCpus(groupSizes).filter((cpu) => {
    const place = placeOf(groupSizes, cpu);
    return place.group === group && (place.mask & mask) !== 0n;
  });
}
