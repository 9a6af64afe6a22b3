import type { Source } from '../columns/layout.ts';
import { ENDS } from '../columns/roles.ts';
import { type Derived, withColumns } from '../read/table.ts';
import { type Area, areaFinder } from './zoning.ts';

/** Gives trips between stops or a network's nodes those places' coordinates, as if the records held them. */
export function withStops(source: Source, stops: readonly Area[]): Source {
  const stopOf = areaFinder(stops);
  const { columns, crs: _, swapsAxes: __, ...layout } = source.layout;
  const added = ENDS.flatMap((end) =>
    (['Longitude', 'Latitude'] as const).map((axis): [string, Derived] => [
      `${end}${axis}`,
      {
        name: `${axis.toLowerCase()} of ${columns[end]}`,
        from: [columns[end] as string],
        cell: (id) => stops[stopOf(id) ?? -1]?.[axis === 'Longitude' ? 'longitude' : 'latitude'],
      },
    ]),
  );
  return {
    ...source,
    project: undefined,
    table: withColumns(
      source.table,
      added.map(([, derived]) => derived),
    ),
    layout: {
      ...layout,
      columns: { ...columns, ...Object.fromEntries(added.map(([role, { name }]) => [role, name])) },
    },
  };
}
