export function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || Object.isFrozen(value)) return value;
  for (const child of Object.values(value as object)) deepFreeze(child);
  return Object.freeze(value);
}

/** Computes once for frozen data. Data that is not frozen may change, and is never cached. */
export function cachedIfFrozen<Data extends object, Result>(
  compute: (data: Data) => Result,
): (data: Data) => Result {
  const cache = new WeakMap<Data, Result>();
  return (data) => {
    const cached = cache.get(data);
    if (cached !== undefined) return cached;
    const result = compute(data);
    if (Object.isFrozen(data)) cache.set(data, result);
    return result;
  };
}
