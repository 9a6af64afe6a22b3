import type { Cells } from './table.ts';

/** A column as numbers, with NaN for whatever is blank or no number. */
export function toNumbers(cells: Cells): Float64Array {
  const numbers = new Float64Array(cells.length);
  for (let row = 0; row < numbers.length; row++) {
    const cell = cells[row];
    if (typeof cell === 'number') numbers[row] = cell;
    else if (typeof cell === 'bigint' || (typeof cell === 'string' && cell.trim() !== '')) numbers[row] = Number(cell);
    else numbers[row] = Number.NaN;
  }
  return numbers;
}

const WALL_CLOCK = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)$/;

/** A column of timestamps or `YYYY-MM-DD HH:MM:SS` texts as wall-clock seconds, with NaN for anything else. */
export function toSeconds(cells: Cells): Float64Array {
  const seconds = new Float64Array(cells.length);
  for (let row = 0; row < seconds.length; row++) {
    const cell = cells[row];
    if (typeof cell === 'number') seconds[row] = cell;
    else {
      const parts = typeof cell === 'string' ? WALL_CLOCK.exec(cell.trim()) : null;
      seconds[row] = parts ? Date.parse(`${parts[1]}T${parts[2]}Z`) / 1000 : Number.NaN;
    }
  }
  return seconds;
}
