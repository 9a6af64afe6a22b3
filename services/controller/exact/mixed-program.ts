import type { Highs, ModelData } from 'highs';

export type Term = readonly [column: number, coefficient: number];

/** A maximisation over bounded variables, some of them whole, built row by row. */
export class MixedProgram {
  readonly #costs: number[] = [];
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];
  readonly #whole: number[] = [];
  readonly #rows: { terms: Map<number, number>; lower: number; upper: number }[] = [];

  get hasWholeColumns(): boolean {
    return this.#whole.includes(1);
  }

  addColumn({ value = 0, lower = 0, upper = Number.POSITIVE_INFINITY, whole = false }): number {
    this.#lower.push(lower);
    this.#upper.push(upper);
    this.#whole.push(Number(whole));
    return this.#costs.push(value) - 1;
  }

  addRow(terms: readonly Term[], { lower = Number.NEGATIVE_INFINITY, upper = Number.POSITIVE_INFINITY }): void {
    const merged = new Map<number, number>();
    for (const [column, coefficient] of terms) merged.set(column, (merged.get(column) ?? 0) + coefficient);
    this.#rows.push({ terms: merged, lower, upper });
  }

  toModel(highs: Highs): ModelData {
    const [numCols, numRows] = [this.#costs.length, this.#rows.length];
    const starts = [0];
    for (const { terms } of this.#rows) starts.push(starts[starts.length - 1] + terms.size);
    return {
      numCols,
      numRows,
      sense: highs.constants.objectiveSense.maximize,
      colCost: Float64Array.from(this.#costs),
      colLower: Float64Array.from(this.#lower),
      colUpper: Float64Array.from(this.#upper),
      integrality: Int32Array.from(this.#whole),
      rowLower: Float64Array.from(this.#rows, (row) => row.lower),
      rowUpper: Float64Array.from(this.#rows, (row) => row.upper),
      matrix: {
        format: 'csr',
        numRows,
        numCols,
        starts: Int32Array.from(starts),
        indices: Int32Array.from(this.#rows.flatMap(({ terms }) => [...terms.keys()])),
        values: Float64Array.from(this.#rows.flatMap(({ terms }) => [...terms.values()])),
      },
    };
  }
}
