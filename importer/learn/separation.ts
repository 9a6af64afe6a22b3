import { sum } from '../../shared/collections.ts';
import type { PairMedians } from './medians.ts';

/**
 * How far apart zones are when there is no map: the shortest path along the pairs that have a value, in either
 * direction. Zones that no path joins are the mean way apart, and a zone is half as wide as its shortest way out.
 */
export function shortestPaths({ median }: Pick<PairMedians, 'median'>, zones: number): Float64Array {
  const paths = median.map((value, pair) => {
    const back = median[(pair % zones) * zones + Math.floor(pair / zones)];
    return value > 0 && back > 0 ? (value + back) / 2 : value || back || Number.POSITIVE_INFINITY;
  });
  for (let via = 0; via < zones; via++) {
    for (let from = 0; from < zones; from++) {
      const first = paths[from * zones + via];
      if (first === Number.POSITIVE_INFINITY) continue;
      for (let to = 0; to < zones; to++) {
        const length = first + paths[via * zones + to];
        if (length < paths[from * zones + to]) paths[from * zones + to] = length;
      }
    }
  }
  const joined = paths.filter(Number.isFinite);
  const mean = sum(joined) / joined.length;
  const filled = paths.map((length) => (Number.isFinite(length) ? length : mean));
  for (let zone = 0; zone < zones; zone++) {
    const inside = zone * zones + zone;
    filled[inside] = median[inside] || Math.min(...filled.subarray(zone * zones, (zone + 1) * zones)) / 2;
  }
  return filled;
}
