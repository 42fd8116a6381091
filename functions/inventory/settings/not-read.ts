import { selectsAnyRegion } from '../../quota/location.js';
import type { QuotaSelection } from '../selection.js';

export interface NotRead {
  /** The payload key that would add them, and its value. */
  readonly key: 'regions' | 'services' | 'rates';
  readonly value: string;
  readonly what: string;
}

/** The kinds of quota that the defaults leave out, so that a quiet result is not overrated. */
export function notRead({
  regions,
  services,
  rates,
}: Pick<QuotaSelection, 'regions' | 'services' | 'rates'>): NotRead[] {
  const kinds: NotRead[] = [];
  if (!selectsAnyRegion(regions)) {
    kinds.push({ key: 'regions', value: 'all', what: 'regional quotas, such as CPUs' });
  }
  if (services.length === 0) {
    kinds.push({
      key: 'services',
      value: 'all',
      what: 'newer machine families and other services',
    });
  } else if (!rates) {
    kinds.push({ key: 'rates', value: '', what: 'rate quotas' });
  }
  return kinds;
}

/** One line, or none. `how` spells a setting as a flag or as a payload key. */
export function describeNotRead(
  query: Parameters<typeof notRead>[0],
  how: (kind: NotRead) => string,
): string[] {
  const parts = notRead(query).map((kind) => `${kind.what} (add ${how(kind)})`);
  return parts.length > 0 ? [`Not read: ${parts.join('; ')}.`] : [];
}
