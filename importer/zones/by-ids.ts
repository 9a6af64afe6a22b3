import { getOrInsert } from '../../shared/collections.ts';
import { InputError } from '../../shared/errors.ts';
import type { Note } from '../note.ts';
import { isBlank } from '../read/table.ts';
import { idReader, isPoint, keepUsed, type Locator, MOST_AREAS, NO_ZONE, tooManyZones } from './locator.ts';
import { type Area, idKey, idText, withWidths } from './zoning.ts';

const FEWER =
  'Use larger zones: --zones with --where or, for records with coordinates, --grid or --h3. For ids of stops or nodes, give --zones with their positions.';
const LONGEST_ID = 200;

/** Every id in the records is a zone. Where they also have coordinates, a zone lies at the mean of its own. */
export function locateByIdsAlone(unknownIds: readonly string[], note: Note): Locator {
  const found: { id: string; points: number; east: number; north: number }[] = [];
  const numbers = new Map<string, number>(unknownIds.map((id) => [id, NO_ZONE.unknown]));
  const readIds = idReader((cell) => {
    const id = idText(cell);
    if (isBlank(id)) return NO_ZONE.blank;
    if (id.length > LONGEST_ID) {
      throw new InputError(`"${id.slice(0, 40)}…" is too long for a zone's id. Choose another --column origin=NAME.`);
    }
    const area = getOrInsert(numbers, idKey(id), () => found.push({ id, points: 0, east: 0, north: 0 }) - 1);
    if (found.length > MOST_AREAS) throw tooManyZones(`over ${MOST_AREAS}`, FEWER);
    return area;
  });
  return {
    locate({ rows, ids = [], longitude, latitude }) {
      const located = readIds(ids);
      for (let row = 0; longitude && latitude && row < rows; row++) {
        if (located[row] < 0 || !isPoint(longitude[row], latitude[row])) continue;
        const area = found[located[row]];
        area.points++;
        area.east += longitude[row];
        area.north += latitude[row];
      }
      return located;
    },
    settle(endsByArea) {
      const all = found.map(({ id, points, east, north }) => ({
        id,
        polygons: [],
        ...(points > 0 && { longitude: east / points, latitude: north / points, areaKm2: 0 }),
      }));
      const { areas, zoneOf } = keepUsed(all, endsByArea, FEWER);
      noteLookalikes(areas, note);
      return { areas: withWidths(areas), zoneOf };
    },
  };
}

function noteLookalikes(areas: readonly Area[], note: Note): void {
  const seen = new Map<string, string>();
  for (const { id } of areas) {
    const letters = idKey(id).replace(/(?<!\d)[^\p{L}\p{M}\d]+(?!\d)/gu, '');
    const other = seen.get(letters);
    if (other) note(`"${other}" and "${id}" are taken as two zones. If they are one, spell them alike.`, 'warning');
    if (other) return;
    seen.set(letters, id);
  }
}
