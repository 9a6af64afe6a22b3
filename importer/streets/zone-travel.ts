import { roundTo, times, zeros } from '../../shared/collections.ts';
import type { Driving } from '../../shared/domain/driving.ts';
import { LIMITS } from '../../shared/limits.ts';
import { keyedRandom } from '../../shared/random.ts';
import { pointIn } from '../../shared/scenario/locate.ts';
import type { Matrix, Zone } from '../../shared/scenario/schema.ts';
import type { Streets } from '../../shared/scenario/streets-schema.ts';
import { fixedShare, legTo, routerOf } from '../../shared/streets/driving.ts';
import { graphOf } from '../../shared/streets/graph.ts';

const ENDS_PER_ZONE = 8;
/** Each start costs a search of the whole graph, so a large one gets fewer. */
const MOST_STARTS_PER_ZONE = 4;
const NODES_SEARCHED = 12_000_000;

/** The mean drive between points of each two zones, at one set of speeds. Takes the factor of a period. */
export function zoneTravel(
  streets: Streets,
  speeds: number,
  zones: readonly Zone[],
  offStreets: Driving,
): (factor: number) => { minutes: Matrix; distanceKm: Matrix } {
  const [graph, router, random] = [graphOf(streets), routerOf(streets, speeds), keyedRandom(0, 0, 'point of a zone')];
  const affordable = Math.floor(NODES_SEARCHED / (graph.size * zones.length * streets.speeds.length));
  const starts = Math.max(1, Math.min(MOST_STARTS_PER_ZONE, affordable));
  const pointsOf = (count: number, first: number) =>
    zones.map((_, zone) =>
      times(count, (at) => {
        const point = pointIn(zones, zone, random, 100 * zone + first + at);
        const node = graph.nodeAt(point);
        return { point, node, leg: legTo(graph, node, point, offStreets) };
      }),
    );
  const [origins, destinations] = [pointsOf(starts, ENDS_PER_ZONE), pointsOf(ENDS_PER_ZONE, 0)];
  const [on, off, km] = times(3, () => times(zones.length, () => zeros(zones.length)));
  const share = 1 / (starts * ENDS_PER_ZONE);
  origins.forEach((own, from) => {
    for (const start of own) {
      const { tenths, metres } = router.tree(start.node);
      destinations.forEach((ends, to) => {
        for (const { point, node, leg } of ends) {
          const direct = offStreets.between(start.point, point);
          const isDirect = node === start.node || direct.km <= start.leg.km + leg.km;
          const seconds = tenths[node] / 10 + streets.speeds[speeds].fixedSeconds * fixedShare(metres[node]);
          on[from][to] += isDirect ? 0 : (share * seconds) / 60;
          off[from][to] += share * (isDirect ? direct.minutes : start.leg.minutes + leg.minutes);
          km[from][to] +=
            share * (isDirect ? direct.km : start.leg.km + ((streets.kmFactor ?? 1) * metres[node]) / 1000 + leg.km);
        }
      });
    }
  });
  const distanceKm = km.map((row) => row.map((each) => roundTo(each, each < 10 ? 2 : 1)));
  return (factor) => ({
    minutes: on.map((row, from) =>
      row.map((each, to) => Math.min(LIMITS.travelMinutes, roundTo(factor * each + off[from][to], 1))),
    ),
    distanceKm,
  });
}
