import { getOrInsert } from '../../shared/collections.ts';
import { pointAt } from '../../shared/scenario/point.ts';
import type { Content } from '../read/text.ts';
import { readXml } from '../read/xml.ts';
import {
  directionOf,
  drop,
  emptyMap,
  kindOf,
  nameOf,
  requireWithin,
  type StreetMap,
  type Tags,
  type Way,
} from './ways.ts';

/** A reading decodes only what its visitor takes. */
export interface OsmVisitor {
  node?(id: number, longitude: number, latitude: number, tags: Tags | undefined): void;
  way?(nodes: number[], tags: Tags): void;
}

const PLACES = /^(city|town|village|borough|suburb|quarter|neighbourhood)$/;
const MOST_LABELS = 2000;
/** Most of a way's nodes only shape it, and few of those are kept. */
const NODES_PER_KEPT = 8;

/** Reads the ways first, so that only the nodes of streets are held. */
export async function readOsm(path: string, scan: (visitor: OsmVisitor) => Promise<void> | void): Promise<StreetMap> {
  const map = emptyMap();
  const numbers = new Map<number, number>();
  const ways: Way[] = [];
  await scan({
    way(ids, tags) {
      if (tags.highway === undefined) return;
      const kind = kindOf(tags);
      if (typeof kind === 'string') return drop(map, kind);
      const direction = directionOf(tags);
      const nodes = ids.map((id) => getOrInsert(numbers, id, () => numbers.size));
      if (direction < 0) nodes.reverse();
      ways.push({ nodes, isOneWay: direction !== 0, kind, name: nameOf(tags) });
      requireWithin(Math.max(ways.length, numbers.size / NODES_PER_KEPT), 'Nodes', path);
    },
  });
  for (let node = 0; node < numbers.size; node++) {
    map.longitude.push(Number.NaN);
    map.latitude.push(Number.NaN);
  }
  await scan({
    node(id, longitude, latitude, tags) {
      const node = numbers.get(id);
      if (node !== undefined) [map.longitude[node], map.latitude[node]] = [longitude, latitude];
      const name = tags?.place && PLACES.test(tags.place) && nameOf(tags);
      if (name && map.labels.length < MOST_LABELS) map.labels.push({ name, point: pointAt(longitude, latitude) });
    },
  });
  for (const way of ways) {
    // An extract's ways may run on beyond its nodes.
    const stretches: number[][] = [[]];
    for (const node of way.nodes) {
      if (Number.isNaN(map.longitude[node] + map.latitude[node])) stretches.push([]);
      else stretches[stretches.length - 1].push(node);
    }
    const whole = stretches.filter((nodes) => nodes.length > 1);
    if (whole.length === 0) drop(map, 'noEnds');
    for (const nodes of whole) map.ways.push({ ...way, nodes });
  }
  return map;
}

export function scanOsmXml(content: Content, visitor: OsmVisitor): Promise<void> {
  let [own, tags, nodes]: [Readonly<Record<string, string>>, Record<string, string>, number[]] = [{}, {}, []];
  return readXml(content, {
    open(element, attributes) {
      if (element === 'tag') tags[attributes.k] = attributes.v;
      else if (element === 'nd') nodes.push(Number(attributes.ref));
      else [own, tags, nodes] = [attributes, {}, []];
    },
    close(element) {
      if (own.action === 'delete' || own.visible === 'false') return;
      if (element === 'node') visitor.node?.(Number(own.id), Number(own.lon), Number(own.lat), tags);
      else if (element === 'way') visitor.way?.(nodes, tags);
    },
  });
}
