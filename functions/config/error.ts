/** Input that no retry can fix. The message is one line, for the person who wrote the input. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

/** Users' text as it may appear in a message: quoted, on one line, and short. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? String(value);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}
