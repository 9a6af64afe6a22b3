declare module 'shpjs' {
  /** A shapefile's parts as a GeoJSON FeatureCollection. */
  export default function readShapefile(parts: Partial<Record<'shp' | 'dbf' | 'cpg', Uint8Array>>): Promise<unknown>;
}
