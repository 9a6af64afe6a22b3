import type { Highs, ModelData } from 'highs';
import { InputError } from '../../../shared/errors.ts';

/** HiGHS runs in WebAssembly, whose heap ends at 2 GiB. */
const COLUMN_LIMIT = 1_500_000;

/** A maximisation over non-negative variables, built column by column. */
export class LinearProgram {
  offset = 0;
  readonly #rowLower: number[] = [];
  readonly #rowUpper: number[] = [];
  readonly #costs: number[] = [];
  readonly #starts: number[] = [];
  readonly #rows: number[] = [];
  readonly #values: number[] = [];

  get columns(): number {
    return this.#costs.length;
  }

  addRow(lower: number, upper: number): number {
    this.#rowLower.push(lower);
    return this.#rowUpper.push(upper) - 1;
  }

  addColumn(value: number): number {
    if (this.columns >= COLUMN_LIMIT) {
      throw new InputError(
        `The planning problem has more than ${COLUMN_LIMIT} variables, which is too many for HiGHS. Shorten the horizon, or thin the forecast.`,
      );
    }
    this.#starts.push(this.#rows.length);
    return this.#costs.push(value) - 1;
  }

  /** Adds to a coefficient of the newest column. */
  put(row: number, value: number): void {
    const at = this.#rows.indexOf(row, this.#starts[this.#starts.length - 1]);
    if (at >= 0) this.#values[at] += value;
    else {
      this.#rows.push(row);
      this.#values.push(value);
    }
  }

  toModel(highs: Highs): ModelData {
    const [numCols, numRows] = [this.columns, this.#rowLower.length];
    return {
      numCols,
      numRows,
      sense: highs.constants.objectiveSense.maximize,
      offset: this.offset,
      colCost: Float64Array.from(this.#costs),
      colLower: new Float64Array(numCols),
      colUpper: new Float64Array(numCols).fill(highs.infinity),
      rowLower: Float64Array.from(this.#rowLower),
      rowUpper: Float64Array.from(this.#rowUpper),
      matrix: {
        format: 'csc',
        numRows,
        numCols,
        starts: Int32Array.from([...this.#starts, this.#rows.length]),
        indices: Int32Array.from(this.#rows),
        values: Float64Array.from(this.#values),
      },
    };
  }
}
