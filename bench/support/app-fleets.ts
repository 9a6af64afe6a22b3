import type { ImportOptions } from '../../index.ts';
import { dataPath } from './inputs.ts';

export interface AppWindow extends Pick<ImportOptions, 'files' | 'zones'> {
  readonly label: string;
  /** The window is the two hours from then. */
  readonly from: string;
}

/** Windows of records that have request times, or none where the data is absent. */
export function appWindows(): AppWindow[] {
  const austin = dataPath('data/austin-2017/rides_2017-03-15.csv.gz');
  const newYork = dataPath('data/nyc-hvfhv/fhvhv_2020-05-01_00-03.csv.gz');
  const zones = dataPath('data/zones/taxi_zones_small.geojson');
  if (!austin || !newYork || !zones) return [];
  return [
    ...['09:00', '10:00', '11:00', '13:00', '15:00', '17:00', '19:00'].map((from) => ({
      label: `Austin from ${from}`,
      files: [austin],
      from,
    })),
    { label: 'New York', files: [newYork], zones, from: '00:00' },
    { label: "New York, without the zones' shapes", files: [newYork], from: '00:00' },
  ];
}
