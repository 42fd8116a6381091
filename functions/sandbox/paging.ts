import { invalidArgument } from './api-error.js';

export interface PageRequest {
  pageSize?: number;
  pageToken?: string;
}

export const pageSizeOf = ({ pageSize = 0 }: PageRequest, maxSize: number): number =>
  pageSize > 0 ? Math.min(pageSize, maxSize) : maxSize;

export const pageToken = (...position: number[]): string => btoa(`offset:${position.join(':')}`);

export function readPageToken(token: string): number[] {
  const position = /^offset:(\d+(?::-?[\d.]+)?)$/.exec(
    Buffer.from(token, 'base64').toString(),
  )?.[1];
  if (position === undefined) throw invalidArgument(`Invalid page token "${token}".`);
  return position.split(':').map(Number);
}

export function pageOf<Item>(
  all: readonly Item[],
  request: PageRequest,
  maxSize: number,
): { items: Item[]; nextPageToken?: string } {
  const [start = 0] = request.pageToken ? readPageToken(request.pageToken) : [];
  const end = start + pageSizeOf(request, maxSize);
  const nextPageToken = end < all.length ? pageToken(end) : undefined;
  return { items: all.slice(start, end), nextPageToken };
}
