/** Seeded standard normal values, by Box and Muller's method over a Lehmer generator. */
export function normalsFrom(seed) {
  let state = (seed * 2_654_435_761) % 2_147_483_647 || 1;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
