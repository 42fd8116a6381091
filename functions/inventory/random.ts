/**
 * Removes and returns any one item. When time runs out, a fixed order would miss the same projects
 * at every run, and a rotation by the clock would repeat itself under some cron.
 */
export function takeAny<T>(items: T[]): T | undefined {
  const index = Math.floor(Math.random() * items.length);
  const last = items.pop();
  if (index === items.length || last === undefined) return last;
  const taken = items[index];
  items[index] = last;
  return taken;
}

export function shuffled<T>(items: readonly T[]): T[] {
  const left = [...items];
  return items.map(() => takeAny(left) as T);
}
