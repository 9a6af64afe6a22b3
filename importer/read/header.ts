import type { TextOptions } from './table.ts';

/** The header is sought among this many rows. */
export const HEAD_ROWS = 40;

/** One way to read a row near the top of a file. */
export interface Candidate {
  readonly line: number;
  readonly names: readonly string[];
}

export interface Header {
  readonly names: readonly string[];
  readonly linesAbove: number;
  readonly isHeadless: boolean;
}

/** The candidate with the most known names or, failing that, the most names. */
export function chooseHeader<C extends Candidate>(candidates: readonly C[], options: TextOptions): C & Header {
  const scored = candidates.map((candidate) => {
    const { names } = candidate;
    const known = names.length > 1 ? (options.headerScore?.(names) ?? 0) : 0;
    const width = names.filter(Boolean).length + Number(names[0] === '');
    return { candidate, isKnown: known > 1 && !isData(names), known, width };
  });
  const score = ({ isKnown, known, width }: (typeof scored)[0]): number => (isKnown ? 1000 * known : 0) + width;
  const best = scored.reduce((most, each) => (score(each) > score(most) ? each : most));
  const below = (header: C): C & Header => ({ ...header, linesAbove: header.line + 1, isHeadless: false });
  if (!options.mayLackHeader || !isData(best.candidate.names)) return below(best.candidate);
  const { length } = best.candidate.names;
  const first = scored.find(({ candidate, width }) => candidate.names.length === length && width > length / 2) ?? best;
  if (!isData(first.candidate.names)) return below(first.candidate);
  const names = first.candidate.names.map((_, column) => String(column + 1));
  return { ...first.candidate, names, linesAbove: first.candidate.line, isHeadless: true };
}

function isData(cells: readonly string[]): boolean {
  const numbers = cells.filter((cell) => /^[-+]?[\d.,]+$/.test(cell));
  return (
    cells.length > 1 && (numbers.length >= cells.length / 2 || cells.some((cell) => /^[^a-z]*T?\d\d?:\d\d/i.test(cell)))
  );
}
