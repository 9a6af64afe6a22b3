import { feature } from 'topojson-client';
import { InputError } from '../../../shared/errors.ts';
import { type Layer, layerOf } from '../geojson.ts';

type Topology = Parameters<typeof feature>[0];

/** Of several objects, such as a city's outline and its districts, the one with the most polygons. */
export function readTopology(data: unknown, path: string): Layer {
  const topology = data as Topology & { crs?: unknown };
  const layers = Object.values(topology.objects ?? {}).map((object) => {
    const found = feature(topology, object);
    return found.type === 'FeatureCollection' ? found.features : [found];
  });
  if (layers.length === 0) throw new InputError(`The zone file ${path} has no objects. Give TopoJSON with polygons.`);
  const polygonsIn = (layer: (typeof layers)[0]): number =>
    layer.filter(({ geometry }) => /Polygon/.test(geometry?.type)).length;
  const [features] = layers.sort((a, b) => polygonsIn(b) - polygonsIn(a));
  return layerOf({ features, crs: topology.crs }, path);
}
