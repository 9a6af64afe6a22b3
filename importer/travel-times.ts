import { InputError } from '../shared/errors.ts';
import { requireFile } from '../shared/files.ts';
import { LIMITS } from '../shared/limits.ts';
import { decimalOf, toNumbers } from './columns/numbers.ts';
import { matchColumns } from './columns/roles.ts';
import { durationUnitOf, SECONDS_PER_UNIT } from './columns/units.ts';
import { openTable } from './read/open.ts';
import { type Cells, isBlank, type TextOptions } from './read/table.ts';
import { type Area, areaFinder, idText } from './zones/zoning.ts';

const FORMS =
  'Give the columns origin, destination and minutes, or a square table with zone ids along its top and down its first column.';

/** The user's minutes by zone pair, from a list of pairs or a square table. NaN for a pair that it leaves out. */
export async function readTravelTimes(
  path: string,
  areas: readonly Area[],
  options: TextOptions & { readonly decimal?: 'point' | 'comma' },
): Promise<Float64Array> {
  requireFile(path, 'travel-time file');
  const table = await openTable(path, options);
  const names = table.columnNames;
  const { origin, destination, duration, start } = matchColumns(names, {});
  const listed = origin && destination && (duration ?? start);
  const zoneOf = areaFinder(areas);
  const perUnit = SECONDS_PER_UNIT[(listed && durationUnitOf(listed)) || 'minutes'] / 60;
  const minutes = new Float64Array(areas.length ** 2).fill(Number.NaN);
  const valueNames = listed ? [listed] : names.slice(1).filter((name) => zoneOf(name) !== undefined);
  const idNames = listed ? [origin, destination] : [names[0]];
  for await (const { rows, columns, brokenRows } of table.batches([...idNames, ...valueNames])) {
    if (brokenRows) throw new InputError(`${path} has a row with too few or too many fields. ${FORMS}`);
    const cells = (name: string): Cells => columns.get(name) as Cells;
    const style = { path, delimiter: table.delimiter, decimal: options.decimal ?? decimalOf(valueNames.map(cells)) };
    for (const name of valueNames) {
      const values = toNumbers(cells(name), style);
      for (let row = 0; row < rows; row++) {
        const [fromId, toId] = [cells(idNames[0])[row], listed ? cells(destination)[row] : name].map(idText);
        const [from, to, value] = [zoneOf(fromId), zoneOf(toId), values[row] * perUnit];
        if (from === undefined || to === undefined || isBlank(cells(name)[row])) continue;
        if (!(value >= 0 && value <= LIMITS.travelMinutes)) {
          throw new InputError(
            `${path}: the time from ${fromId} to ${toId} is "${cells(name)[row]}", but must be from 0 to ${LIMITS.travelMinutes} minutes.`,
          );
        }
        // Routers put zeros on the diagonal and where they find no way, but every trip takes time.
        if (value > 0) minutes[from * areas.length + to] = value;
      }
    }
  }
  const pairs = minutes.filter((value) => value >= 0).length;
  if (pairs === 0) {
    const examples = areas.slice(0, 3).map(({ id }) => id);
    throw new InputError(
      `${path} has no time between any of the zones, whose ids are like ${examples.join(', ')}. ${FORMS}`,
    );
  }
  options.note(`Travel times for ${pairs} of ${minutes.length} zone pairs come from ${path}.`);
  return minutes;
}
