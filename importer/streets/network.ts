import { roundTo } from '../../shared/collections.ts';
import { InputError } from '../../shared/errors.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import { nearestOf } from '../../shared/scenario/point-index.ts';
import { KIND, type Streets } from '../../shared/scenario/streets-schema.ts';
import { median } from '../columns/sample.ts';
import { isInDegrees } from '../crs.ts';
import type { Note } from '../note.ts';
import { largestPart } from './connected.ts';
import { type DraftGraph, draftOf, pointIn } from './draft.ts';
import { addOutsidePlaces } from './outside.ts';
import { requireWithin, type StreetDrops, type StreetMap } from './ways.ts';

/** A point farther than this from every node is off the streets. */
const NEAR_KM = 0.4;

export interface StreetReport {
  readonly nodes: number;
  readonly edges: number;
  /** The file's ways or edges that were left out, by reason. */
  readonly dropped: StreetDrops;
  /** Of the ends of the trips that speeds are learned from. */
  readonly offStreetsShare: number;
  readonly credit: string;
}

/** The streets on which every node reaches every other, with the places off them where `ends` of trips lie. */
export function networkOf(
  read: StreetMap,
  ends: readonly Point[],
  note: Note,
): { network: Omit<Streets, 'speeds'>; report: StreetReport } {
  const map = withAxesOf(read, ends);
  let draft = draftOf(map);
  let isJoined = largestPart(draft);
  const joinedShare = (): number => draft.edges.from.filter((node) => isJoined[node]).length / draft.edges.from.length;
  if (joinedShare() < 0.5 && map.ways.every((way) => way.isOneWay)) {
    note('The edges lead nowhere if each is one-way, so each is taken to go both ways.');
    draft = draftOf({ ...map, ways: map.ways.map((way) => ({ ...way, isOneWay: false })) });
    isJoined = largestPart(draft);
  }
  const points = [...isJoined.keys()].filter((node) => isJoined[node]).map((node) => pointIn(draft, node));
  const nearest = nearestOf(points);
  const off = ends.filter((end) => kmBetween(end, points[nearest(end)]) > NEAR_KM);
  if (points.length < 2 || off.length === ends.length) {
    throw new InputError(
      `No trip ends near streets that join up: those lie around ${points[0].toReversed().join(', ')}, and the trips around ${ends[0].toReversed().join(', ')}. Give --streets of the trips' city.`,
    );
  }
  if (off.length > ends.length / 2)
    note(
      `${Math.round((100 * off.length) / ends.length)}% of the trips' ends lie off the streets. A larger map would serve better.`,
      'warning',
    );
  const streetEdges = draft.edges.from.length;
  addOutsidePlaces(draft, isJoined, off);
  const network = keptPart(draft, largestPart(draft));
  requireWithin(network.nodes.longitude.length, 'Nodes', 'The map');
  requireWithin(network.edges.from.length, 'Edges', 'The map');
  const edges = network.edges.kind.filter((kind) => kind !== KIND.outside).length;
  const { credit, labels } = map;
  return {
    network: { credit, ...network, ...(labels.length > 0 && { labels }) },
    report: {
      nodes: network.nodes.longitude.length,
      edges,
      dropped: { ...map.dropped, ...(edges < streetEdges && { cutOff: streetEdges - edges }) },
      offStreetsShare: roundTo(off.length / ends.length, 4),
      credit,
    },
  };
}

/** A table with no header does not say which coordinate comes first. */
function withAxesOf(map: StreetMap, ends: readonly Point[]): StreetMap {
  const [x, y] = [median(map.longitude), median(map.latitude)];
  const isSwapped =
    Math.hypot(y - ends[0][0], x - ends[0][1]) < Math.min(3, Math.hypot(x - ends[0][0], y - ends[0][1]));
  const [longitude, latitude] = isSwapped ? [map.latitude, map.longitude] : [map.longitude, map.latitude];
  const ways = map.ways.filter(({ nodes }) => nodes.every((node) => isInDegrees(longitude[node], latitude[node])));
  return { ...map, longitude, latitude, ways };
}

function keptPart(draft: DraftGraph, isKept: Uint8Array): Pick<Streets, 'nodes' | 'edges' | 'names'> {
  const nodes = [...isKept.keys()].filter((node) => isKept[node]);
  const numbers = new Int32Array(isKept.length);
  for (const [number, node] of nodes.entries()) numbers[node] = number;
  const { from, to, metres, kind, name } = draft.edges;
  const edges = [...from.keys()].filter((edge) => isKept[from[edge]] && isKept[to[edge]]);
  const of = (column: readonly number[]): number[] => edges.map((edge) => column[edge]);
  const [longitude, latitude] = [draft.longitude, draft.latitude].map((axis) =>
    nodes.map((node) => roundTo(axis[node], 5) + 0),
  );
  const [starts, ends] = [from, to].map((column) => of(column).map((node) => numbers[node]));
  const isNamed = draft.names.length > 0;
  return {
    nodes: { longitude, latitude },
    edges: { from: starts, to: ends, metres: of(metres), kind: of(kind), ...(isNamed && { name: of(name) }) },
    ...(isNamed && { names: draft.names }),
  };
}
