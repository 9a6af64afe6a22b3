import { getOrInsert, times } from '../../shared/collections.ts';
import { KM_PER_DEGREE, kmPerDegreeEast } from '../../shared/scenario/point.ts';
import type { Network } from '../../shared/streets/graph.ts';

/** Where learning starts, by kind of edge. */
const KM_PER_HOUR = [18, 24, 70, 40];
const MOMENTUM = 0.7;
/** No edge becomes more than e to this power slower or quicker than it started. */
const WIDEST = 2;
const HOUR_PRIOR = 20_000;

/** A recorded ride on the path that the router gave it. */
export interface Lesson {
  readonly edges: Int32Array;
  readonly band: number;
  readonly hour: number;
  readonly fixedShare: number;
  /** Less what was driven off the streets. */
  readonly seconds: number;
}

/** One way of grouping edges. A group's effect is the logarithm of a factor, drawn towards 0 by `prior`. */
interface Level {
  readonly groupOf: Int32Array;
  readonly groups: number;
  /** Whether each band of hours has its own effects. */
  readonly isByBand: boolean;
  readonly prior: number;
  readonly effects: Float64Array;
  readonly steps: Float64Array;
}

/**
 * An edge's time is its length at a usual speed, times factors for its kind, its district, its block and itself, all day
 * and in each band of hours. So an edge that few trips use is like its neighbours. They are fitted to the least absolute
 * error, by reweighted least squares.
 */
export class SpeedModel {
  /** By band, then by edge. */
  readonly seconds: Float64Array[];
  readonly hourFactors = new Float64Array(24).fill(1);
  fixedSeconds = 30;
  readonly #usual: Float64Array;
  readonly #levels: Level[];

  constructor({ nodes, edges }: Network, bands: number) {
    const { from, to, kind, metres } = edges;
    this.#usual = Float64Array.from(metres, (length, edge) => (3.6 * length) / KM_PER_HOUR[kind[edge]]);
    this.seconds = times(bands, () => this.#usual.slice());
    const eastKm = kmPerDegreeEast(nodes.latitude[0]);
    const square =
      (km: number) =>
      (edge: number): number => {
        const east = ((nodes.longitude[from[edge]] + nodes.longitude[to[edge]]) * eastKm) / 2;
        const north = ((nodes.latitude[from[edge]] + nodes.latitude[to[edge]]) * KM_PER_DEGREE) / 2;
        return (Math.floor(east / km) * 1e6 + Math.floor(north / km)) * 4 + Math.max(1, kind[edge]);
      };
    const level = (keyOf: (edge: number) => number, isByBand: boolean, prior: number): Level => {
      const numbers = new Map<number, number>();
      const groupOf = Int32Array.from(from, (_, edge) => getOrInsert(numbers, keyOf(edge), () => numbers.size));
      const size = numbers.size * (isByBand ? bands : 1);
      return {
        groupOf,
        groups: numbers.size,
        isByBand,
        prior,
        effects: new Float64Array(size),
        steps: new Float64Array(size),
      };
    };
    this.#levels = [
      level(() => 0, false, 1),
      level((edge) => kind[edge], false, 300),
      level(square(2), false, 1000),
      level(square(0.5), false, 1500),
      level((edge) => edge, false, 1500),
      level((edge) => kind[edge], true, 3000),
      level(square(1), true, 4000),
      level((edge) => edge, true, 4000),
    ];
  }

  predict({ edges, band, hour, fixedShare }: Lesson): number {
    const seconds = this.seconds[band];
    let total = this.fixedSeconds * fixedShare;
    for (let at = 0; at < edges.length; at++) total += seconds[edges[at]];
    return total * this.hourFactors[hour];
  }

  /** One pass over the lessons. With `onlyHours`, the edges stay as they are. */
  learn(lessons: readonly Lesson[], onlyHours = false): void {
    const count = this.#usual.length;
    // For each band and edge: which way its rides would move it, and how much they weigh.
    const [pull, weight] = [0, 1].map(() => new Float64Array(onlyHours ? 0 : this.seconds.length * count));
    const [hourPull, hourWeight] = [new Float64Array(24), new Float64Array(24).fill(HOUR_PRIOR)];
    let [fixedPull, fixedWeight] = [0, 1];
    for (const lesson of lessons) {
      const predicted = this.predict(lesson);
      const error = lesson.seconds - predicted;
      const trust = 1 / Math.max(Math.abs(error), 0.1 * predicted);
      hourPull[lesson.hour] += trust * error * predicted;
      hourWeight[lesson.hour] += trust * predicted * predicted;
      fixedPull += trust * error * lesson.fixedShare;
      fixedWeight += trust * lesson.fixedShare;
      const [{ edges }, row] = [lesson, lesson.band * count];
      for (let at = 0; !onlyHours && at < edges.length; at++) {
        pull[row + edges[at]] += trust * error;
        weight[row + edges[at]] += trust * predicted;
      }
    }
    if (onlyHours) {
      for (let hour = 0; hour < 24; hour++)
        this.hourFactors[hour] *= Math.exp(
          (hourPull[hour] - HOUR_PRIOR * Math.log(this.hourFactors[hour])) / hourWeight[hour],
        );
      return;
    }
    this.fixedSeconds = Math.min(180, Math.max(0, this.fixedSeconds + (0.5 * fixedPull) / fixedWeight));
    this.seconds.forEach((seconds, band) => {
      for (let edge = 0; edge < count; edge++) {
        pull[band * count + edge] *= seconds[edge];
        weight[band * count + edge] *= seconds[edge];
      }
    });
    for (const level of this.#levels) this.#move(level, pull, weight);
    this.#update();
  }

  /** Takes a step for each group, and leaves in `pull` what the finer levels have yet to explain. */
  #move({ groupOf, groups, isByBand, prior, effects, steps }: Level, pull: Float64Array, weight: Float64Array): void {
    const count = groupOf.length;
    const [pulls, weights] = [new Float64Array(effects.length), new Float64Array(effects.length)];
    for (let band = 0; band < this.seconds.length; band++) {
      const [row, first] = [band * count, isByBand ? band * groups : 0];
      for (let edge = 0; edge < count; edge++) {
        pulls[first + groupOf[edge]] += pull[row + edge];
        weights[first + groupOf[edge]] += weight[row + edge];
      }
    }
    for (let group = 0; group < effects.length; group++) {
      pulls[group] = (pulls[group] - prior * effects[group]) / (weights[group] + prior);
      steps[group] = MOMENTUM * steps[group] + pulls[group];
      effects[group] += steps[group];
    }
    for (let band = 0; band < this.seconds.length; band++) {
      const [row, first] = [band * count, isByBand ? band * groups : 0];
      for (let edge = 0; edge < count; edge++) pull[row + edge] -= pulls[first + groupOf[edge]] * weight[row + edge];
    }
  }

  #update(): void {
    this.seconds.forEach((seconds, band) => {
      seconds.fill(0);
      for (const { groupOf, groups, isByBand, effects } of this.#levels) {
        const first = isByBand ? band * groups : 0;
        for (let edge = 0; edge < seconds.length; edge++) seconds[edge] += effects[first + groupOf[edge]];
      }
      for (let edge = 0; edge < seconds.length; edge++) {
        seconds[edge] = Math.min(
          86_400,
          this.#usual[edge] * Math.exp(Math.max(-WIDEST, Math.min(WIDEST, seconds[edge]))),
        );
      }
    });
  }
}
