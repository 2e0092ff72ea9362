export function sumOf(values: readonly number[]): number;
export function sumOf<T>(items: readonly T[], amount: (item: T, index: number) => number): number;
export function sumOf<T>(items: readonly T[], amount: (item: T, index: number) => number = Number): number {
  return items.reduce((sum, item, index) => sum + amount(item, index), 0);
}
