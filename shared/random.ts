/** A uniform number in (0, 1) for an entity. The same entity and draw always give the same number. */
export type Random = (entity: number, draw?: number) => number;

/**
 * Randomness keyed by seed, step and purpose. No generator has a position to lose, so a restarted service draws what
 * it would have drawn, and two controllers meet the same passengers.
 */
export function keyedRandom(seed: number, step: number, purpose: string): Random {
  let key = absorb(absorb(0, seed), step);
  for (let index = 0; index < purpose.length; index++) key = absorb(key, purpose.charCodeAt(index));
  // From the complement, as absorb(key, seed) would cancel the hash of the entity whose id equals the seed.
  const secondKey = absorb(~key, seed);
  return (entity, draw = 0) => ((absorb(absorb(key, entity) ^ secondKey, draw) >>> 0) + 0.5) / 2 ** 32;
}

/** Mixes a word into a hash, with the constants of MurmurHash3's finaliser. */
function absorb(hash: number, word: number): number {
  let mixed = (hash + Math.imul(word + 1, 0x9e3779b9)) | 0;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** A standard normal number, by the Box-Muller transform. Uses the entity's draws `2 * draw` and `2 * draw + 1`. */
export function normal(random: Random, entity: number, draw = 0): number {
  return Math.sqrt(-2 * Math.log(random(entity, 2 * draw))) * Math.cos(2 * Math.PI * random(entity, 2 * draw + 1));
}

/** Nearly every number is found at the first or second try. */
const GAMMA_TRIES = 15;

/**
 * A gamma-distributed number with a mean of 1, by Marsaglia and Tsang's method. `spread` is its standard deviation.
 * It uses 64 of the entity's draws, from `64 * draw` on.
 */
export function gamma(random: Random, entity: number, spread: number, draw = 0): number {
  if (spread === 0) return 1;
  const shape = 1 / spread ** 2;
  const first = 64 * draw;
  // The method needs a shape of 1 or more. A smaller one follows from that shape plus 1.
  const shrink = shape < 1 ? random(entity, first + 63) ** (1 / shape) : 1;
  const middle = (shape < 1 ? shape + 1 : shape) - 1 / 3;
  for (let attempt = 0; attempt < GAMMA_TRIES; attempt++) {
    const deviation = normal(random, entity, first / 2 + 2 * attempt);
    const cube = (1 + deviation / Math.sqrt(9 * middle)) ** 3;
    const limit = deviation ** 2 / 2 + middle * (1 - cube + Math.log(cube));
    if (Math.log(random(entity, first + 4 * attempt + 2)) < limit) return (shrink * middle * cube) / shape;
  }
  return 1;
}

const POISSON_PART_MEAN = 50;

/** A Poisson count by inversion. A large mean is drawn in parts, as exp(-mean) would underflow. */
export function poisson(random: Random, entity: number, mean: number): number {
  let total = 0;
  for (let part = 0; part * POISSON_PART_MEAN < mean; part++) {
    const partMean = Math.min(POISSON_PART_MEAN, mean - part * POISSON_PART_MEAN);
    let chance = Math.exp(-partMean);
    let left = random(entity, part) - chance;
    for (let count = 1; left > 0 && chance > 0; count++) {
      chance *= partMean / count;
      left -= chance;
      total++;
    }
  }
  return total;
}

/** A Fisher-Yates shuffle of a copy. */
export function shuffled<T>(items: readonly T[], random: Random, entity = 0): T[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random(entity, last) * (last + 1));
    const held = result[last];
    result[last] = result[other];
    result[other] = held;
  }
  return result;
}

/** The first index whose running total exceeds the target, or the length if none does. */
export function searchCumulative(totals: ArrayLike<number>, target: number): number {
  let [low, high] = [0, totals.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (totals[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Its multiples spread evenly over [0, 1), so that any range of ids has nearly the exact shares. */
export const GOLDEN_SECTION = 0.6180339887498949;

/** From 0 to 1, and even over any run of places in a list. */
export function evenShare(place: number): number {
  return (place * GOLDEN_SECTION) % 1;
}
