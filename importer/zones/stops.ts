import type { Source } from '../columns/layout.ts';
import { AXES } from '../columns/places.ts';
import { ENDS } from '../columns/roles.ts';
import { withColumns } from '../read/table.ts';
import { type Area, areaFinder } from './zoning.ts';

/** Gives trips between stops or a network's nodes those places' coordinates, as if the records held them. */
export function withStops(source: Source, stops: readonly Area[]): Source {
  const stopOf = areaFinder(stops);
  const { columns, crs: _, swapsAxes: __, ...layout } = source.layout;
  const derived = ENDS.flatMap((end) =>
    (['longitude', 'latitude'] as const).map((axis) => ({
      name: `${axis} of ${columns[end]}`,
      from: [columns[end] as string],
      cell: (id: unknown) => stops[stopOf(id) ?? -1]?.[axis],
    })),
  );
  const axes = Object.fromEntries(AXES.map((role, at) => [role, derived[at].name]));
  return {
    ...source,
    project: undefined,
    table: withColumns(source.table, derived),
    layout: { ...layout, columns: { ...columns, ...axes } },
  };
}
