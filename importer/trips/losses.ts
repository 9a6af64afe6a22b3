import { InputError } from '../../shared/errors.ts';
import type { Layout } from '../columns/layout.ts';
import type { Note } from '../note.ts';
import { ask } from '../questions.ts';
import { DROP_REASONS, type Dropped, type DropReason } from './cleaning.ts';

export interface Counts {
  readonly rowsRead: number;
  readonly rowsKept: number;
  /** With `rowsKept`, these add up to `rowsRead`. */
  readonly dropped: Dropped;
  /** Of the rows kept, the requests that nobody served. */
  readonly unserved: number;
  /** Rows whose duration was corrected for a change of the clocks. */
  readonly acrossClockChange: number;
}

interface Outcome extends Counts {
  readonly layout: Layout;
  /** Whether the user chose some zones, so that trips outside them are no loss. */
  readonly hasChosenZones: boolean;
  /** What to check when trips fall in no zone. */
  readonly zoneCure?: string;
}

/** Refuses a reading that kept nothing, or whose losses point to a wrong unit. Warns of any other that lost most rows. */
export function weighLosses(
  { rowsRead, rowsKept, dropped, layout, hasChosenZones, zoneCure }: Outcome,
  note: Note,
): void {
  if (rowsRead === 0) throw new InputError('The trip files have no rows. Give files with trips in them.');
  const wanted =
    rowsRead - (dropped.notChosen ?? 0) - (dropped.repeated ?? 0) - (hasChosenZones ? (dropped.outsideArea ?? 0) : 0);
  if (rowsKept > 0 && rowsKept >= wanted / 2) return;
  const reasons = (Object.entries(dropped) as [DropReason, number][]).sort(([, a], [, b]) => b - a);
  const listed = reasons.map(([reason, count]) => `${DROP_REASONS[reason]} (${count})`).join('; ');
  const loss = `${rowsKept === 0 ? `All ${rowsRead}` : `${rowsRead - rowsKept} of ${rowsRead}`} rows were dropped: ${listed}.`;
  const isMost = (reason: DropReason): boolean => (dropped[reason] ?? 0) > Math.max(rowsKept, wanted / 3);
  const { columns, distanceUnit, durationUnit } = layout;
  const wrongUnit = (role: 'distance' | 'duration', unit: string | undefined, likelier: string | undefined): Error => {
    const cause = `${loss} "${columns[role]}" is read as ${unit}, which may be the wrong --${role}-unit.`;
    return ask(cause, `--${role}-unit`, likelier ?? 'UNIT', !likelier);
  };
  if (isMost('implausibleSpeed') && columns.distance) {
    throw wrongUnit('distance', distanceUnit, distanceUnit === 'metres' ? undefined : 'metres');
  }
  if ((isMost('tooShort') || isMost('tooLong')) && columns.duration && durationUnit) {
    const units = ['milliseconds', 'seconds', 'minutes', 'hours'];
    throw wrongUnit('duration', durationUnit, units[units.indexOf(durationUnit) + (isMost('tooShort') ? 1 : -1)]);
  }
  const cures: Partial<Record<DropReason, string>> = {
    unknownZone: zoneCure,
    outsideArea: zoneCure ?? '--where COLUMN=VALUE chooses the rows of one city.',
    noFare: 'If the fares are not recorded, --column fare= leaves them to be estimated.',
    missingZone: 'A trip needs both its ends, as zone ids or as coordinates.',
    missingTime: 'If the ends are not recorded, --column end= leaves them to be estimated.',
    cancelled: `If "${columns.status}" does not say so, --column status= keeps them.`,
  };
  const cure =
    cures[reasons[0][0]] ?? 'Check that the columns hold what their names say; --column ROLE=NAME chooses others.';
  if (rowsKept === 0) throw new InputError(`${loss} ${cure}`);
  note(`Most of the records are lost, so the demand is too low. ${loss} ${cure}`, 'warning');
}
