declare module 'shpjs' {
  /** A shapefile's parts as a GeoJSON FeatureCollection, in longitude and latitude if there is a `prj`. */
  export default function readShapefile(
    parts: Partial<Record<'shp' | 'dbf' | 'prj' | 'cpg', Uint8Array>>,
  ): Promise<unknown>;
}
