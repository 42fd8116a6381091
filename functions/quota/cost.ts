/** Cloud Monitoring's list prices in US dollars, as of late 2026. */
const PRICE = {
  bytesPerPoint: 8,
  perMebibyte: 0.258,
  freeMebibytes: 150,
  perMillionSeriesRead: 0.5,
  freeMillionSeriesRead: 1,
} as const;

const HOURS_PER_MONTH = 730;

export interface MonthlyCost {
  readonly list: number;
  /** If nothing else in the billing account uses the free allowances. */
  readonly afterFreeTier: number;
}

/** What Cloud Monitoring charges a month when a run of this size happens every hour. */
export function monthlyCost(seriesWritten: number, seriesRead = 0): MonthlyCost {
  const mebibytes = (seriesWritten * HOURS_PER_MONTH * PRICE.bytesPerPoint) / 2 ** 20;
  const millionsRead = (seriesRead * HOURS_PER_MONTH) / 1e6;
  const dollars = (written: number, read: number): number => {
    const exact =
      Math.max(written, 0) * PRICE.perMebibyte + Math.max(read, 0) * PRICE.perMillionSeriesRead;
    return Math.round(exact * 100) / 100;
  };
  return {
    list: dollars(mebibytes, millionsRead),
    afterFreeTier: dollars(
      mebibytes - PRICE.freeMebibytes,
      millionsRead - PRICE.freeMillionSeriesRead,
    ),
  };
}
