/** A function that builds its value at the first call. Much of a job's work is never asked for. */
export function once<Value>(build: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= build());
}

/** `{ ...object, ...more }`, but the getters of `object` stay getters and are not called. */
export function extended<Base extends object, More extends object>(
  object: Base,
  more: More,
): Base & More {
  const [old, added] = [object, more].map(Object.getOwnPropertyDescriptors);
  return Object.defineProperties({}, { ...old, ...added }) as Base & More;
}
