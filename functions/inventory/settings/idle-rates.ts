// A rate or a refusal has a name only on the days that it occurs, which a glob may be waiting for.

import { COMPUTE_SERVICE } from '../../quota/identity.js';
import { ALL } from '../../quota/location.js';
import type { Selector } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { catalogOf } from '../catalog/catalog.js';
import { findInfosAnywhere } from '../catalog/resolve.js';
import type { QuotaSelection } from '../selection.js';

/** What the names of most rates hold. A glob with one of these spares the requests below. */
const RATE_WORDS =
  /request|read|write|quer|token|byte|call|operation|publish|generat|predict|concurrent|second|minute|day/;

const isOpen = ({ name }: Selector): boolean => name.startsWith('*');

export function waitsForRate({ rates, exceeded, include }: QuotaSelection): boolean {
  return (rates || exceeded) && include.some(isOpen);
}

/** False only if Cloud Quotas could be asked, and has no limit that such a glob matches. */
export async function mayMatchIdleRate(
  run: Run,
  { include, services }: QuotaSelection,
  project: string,
): Promise<boolean> {
  const globs = include.filter(isOpen);
  if (globs.some(({ name }) => RATE_WORDS.test(name))) return true;
  const catalog = catalogOf(run);
  const searched = services.includes(ALL) ? undefined : services;
  try {
    // The search passes over a service that may not be listed, so this shows that any may.
    await catalog.define(project, searched?.[0] ?? COMPUTE_SERVICE);
    const found = globs.map((glob) => findInfosAnywhere(catalog, project, glob, searched));
    return (await Promise.all(found)).flat().length > 0;
  } catch {
    return true;
  } finally {
    catalog.forget(project);
  }
}
