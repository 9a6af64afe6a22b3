import type { Proposal, Question } from '../questions.ts';
import type { Table } from '../read/table.ts';
import { guessFare } from './cast-measures.ts';
import { guessPlaces, takePointCells } from './cast-places.ts';
import { castTimes, guessTimes } from './cast-times.ts';
import type { Casting } from './casting.ts';
import { hasIds, hasPoint, hasPoints } from './places.ts';
import { ENDS, type Role } from './roles.ts';

/** Undefined if the table has a start and both ends. Otherwise `casting` gets the guesses that the question proposes. */
export function missingRoles(casting: Casting, { path, columnNames, isHeadless = false }: Table): Question | undefined {
  const { columns } = casting;
  const isPlaced = (): boolean => hasIds(columns) || hasPoints(columns);
  if (columns.start && isPlaced()) return undefined;
  const unplaced = isPlaced() ? [] : ENDS.filter((end) => !columns[end] && !hasPoint(columns, end));
  const lacking = [...(columns.start ? [] : ['start time']), ...unplaced].map((what) => `no ${what}`).join(' and ');
  const before = { ...columns };
  guessTimes(casting);
  castTimes(casting, isHeadless);
  if (!isPlaced()) guessPlaces(casting);
  const [start, end] = [casting.of('start'), casting.of('end')];
  if (start && end)
    guessFare(
      casting,
      end.seconds.map((second, row) => second - start.seconds[row]),
    );
  const guessed = Object.entries(columns).filter(([role]) => !before[role as Role]);
  takePointCells(casting);
  const blank = [...(columns.start ? [] : ['start']), ...(isPlaced() ? [] : ENDS.filter((each) => !columns[each]))];
  const proposals: Proposal[] = [
    ...guessed.map(([role, value]) => ({ flag: '--column', role, value })),
    ...blank.map((role) => ({ flag: '--column', role, value: isHeadless ? 'NUMBER' : 'NAME', isBlank: true })),
  ];
  const shown = columnNames.slice(0, 40).map((name) => {
    const cell = String(casting.sample.get(name)?.filled[0] ?? '').slice(0, 30);
    return isHeadless ? `${name} (${cell})` : name.slice(0, 60);
  });
  const what = isHeadless
    ? 'no header, so its columns go by number'
    : `${lacking || 'an id at one end and coordinates at the other'} that its names show`;
  const orAxes = blank.some((role) => role !== 'start')
    ? ' For coordinates, the roles are originLongitude, originLatitude, destinationLongitude and destinationLatitude.'
    : '';
  return { cause: `${path} has ${what}. Its columns are ${shown.join(', ')}.${orAxes}`, proposals };
}
