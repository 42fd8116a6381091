export type Labels = Readonly<Record<string, string>>;

export function labelOf(labels: Labels, key: string): string | undefined {
  // `constructor` is a valid label key.
  return Object.hasOwn(labels, key) ? labels[key] : undefined;
}

export function carriesLabels(labels: Labels, wanted: Labels): boolean {
  return Object.entries(wanted).every(([key, value]) => labelOf(labels, key) === value);
}
