import { sum } from '../../shared/collections.ts';
import type { PairMedians } from './medians.ts';

/** In trips: the weight of the fitted curve in a pair's value, and the most that the opposite direction can have. */
const CURVE_TRIPS = 1;
const REVERSE_TRIPS = 2;
/** A busy pair counts as this many trips in the fit, so that the centre does not drown the outskirts. */
const FIT_TRIPS = 10;
/** A zone's effect is halved when it rests on this many trips. */
const ZONE_TRIPS = 20;
/** Trips have a fixed part, such as the flag fall. The curve tries these sizes for it. */
const OFFSETS_KM = [0.1, 0.5, 1, 2, 4];

interface Seen {
  readonly pair: number;
  readonly weight: number;
  readonly logValue: number;
}

/**
 * A value for every zone pair, seen or not. It blends, in logarithms, the pair's median, that of the opposite
 * direction, and a curve over straight-line distance with an effect for each zone. A busy pair keeps its median.
 */
export function pairValues({ count, median }: PairMedians, straightKm: Float64Array, zones: number): Float64Array {
  const seen = [...count.keys()]
    .filter((pair) => count[pair] > 0)
    .map((pair) => ({ pair, weight: Math.min(count[pair], FIT_TRIPS), logValue: Math.log(median[pair]) }));
  const curve = withZoneEffects(fitCurve(seen, straightKm), seen, zones);
  const excess = (pair: number): number => {
    // One wild record can claim at most twice or half the curve; more trips earn more trust.
    const most = Math.LN2 * Math.sqrt(count[pair]);
    return Math.min(most, Math.max(-most, Math.log(median[pair]) - curve[pair]));
  };
  return curve.map((logValue, pair) => {
    const reverse = (pair % zones) * zones + Math.floor(pair / zones);
    const reverseTrips = reverse === pair ? 0 : Math.min(count[reverse], REVERSE_TRIPS);
    const evidence = count[pair] * excess(pair) + reverseTrips * excess(reverse);
    return Math.exp(logValue + evidence / (count[pair] + reverseTrips + CURVE_TRIPS));
  });
}

/** Least squares for log value = a + b log(km + offset). With too little to go on, b is 1. */
function fitCurve(seen: readonly Seen[], straightKm: Float64Array): Float64Array {
  const weight = sum(seen.map((each) => each.weight));
  const mean = (of: (each: Seen) => number): number => sum(seen.map((each) => each.weight * of(each))) / weight;
  const meanValue = mean((each) => each.logValue);
  const fits = OFFSETS_KM.map((offsetKm) => {
    const logKm = straightKm.map((km) => Math.log(km + offsetKm));
    const meanKm = mean(({ pair }) => logKm[pair]);
    const variance = mean(({ pair }) => (logKm[pair] - meanKm) ** 2);
    const covariance = mean(({ pair, logValue }) => (logKm[pair] - meanKm) * (logValue - meanValue));
    const slope = variance > 1e-3 ? Math.min(1.5, Math.max(0, covariance / variance)) : 1;
    const curve = logKm.map((each) => meanValue + slope * (each - meanKm));
    return { curve, error: mean(({ pair, logValue }) => (logValue - curve[pair]) ** 2) };
  });
  return fits.reduce((best, fit) => (fit.error < best.error - 1e-12 ? fit : best)).curve;
}

/** Some zones are slow to reach, such as those behind a bridge. */
function withZoneEffects(curve: Float64Array, seen: readonly Seen[], zones: number): Float64Array {
  const ends = [(pair: number): number => Math.floor(pair / zones), (pair: number): number => pair % zones];
  return ends.reduce((fitted, zoneOf) => {
    const [excess, trips] = [new Float64Array(zones), new Float64Array(zones).fill(ZONE_TRIPS)];
    for (const { pair, weight, logValue } of seen) {
      excess[zoneOf(pair)] += weight * (logValue - fitted[pair]);
      trips[zoneOf(pair)] += weight;
    }
    return fitted.map((logValue, pair) => logValue + excess[zoneOf(pair)] / trips[zoneOf(pair)]);
  }, curve);
}
