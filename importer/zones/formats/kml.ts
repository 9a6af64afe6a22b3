import { kml } from '@tmcw/togeojson';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { type Layer, layerOf } from '../geojson.ts';

export function readKml(text: string, path: string): Layer {
  const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(text.trim(), 'text/xml');
  return layerOf(kml(document), path);
}
