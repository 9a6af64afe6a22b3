import { type Columns, namedAs, type Role } from './roles.ts';
import type { Column, Sample } from './sample.ts';

/** The roles of a table's columns, as they are handed out. A column gets one role, and the user's word is final. */
export class Casting {
  readonly sample: Sample;
  readonly columns: Partial<Record<Role, string>>;
  readonly #given: Columns;

  /** In `given`, an empty name bars the role. */
  constructor(sample: Sample, given: Columns) {
    this.sample = sample;
    this.#given = given;
    this.columns = Object.fromEntries(Object.entries(given).filter(([, name]) => name));
  }

  /** The columns with no role yet, in the file's order. */
  get free(): Column[] {
    const taken = Object.values(this.columns);
    return this.sample.columns.filter(({ name }) => name !== '' && !taken.includes(name));
  }

  of(role: Role): Column | undefined {
    return this.sample.get(this.columns[role]);
  }

  isGiven(role: Role): boolean {
    return this.#given[role] !== undefined;
  }

  isOpen(role: Role): boolean {
    return !this.isGiven(role) && !this.columns[role];
  }

  /** The free columns with a usual name for the role, the likeliest first. Those left blank come last. */
  named(role: Role): Column[] {
    const names = this.free.map(({ name }) => name);
    const columns = namedAs(role, names).map((name) => this.sample.get(name) as Column);
    return columns.sort((a, b) => Number(a.filled.length === 0) - Number(b.filled.length === 0));
  }

  /** Gives an open role to the first candidate that fits, and says whether it did. */
  cast(role: Role, candidates: readonly (Column | undefined)[], fits?: (column: Column) => unknown): boolean {
    const column = candidates.find((each) => each && (!fits || fits(each)));
    if (!column || !this.isOpen(role)) return false;
    this.columns[role] = column.name;
    return true;
  }

  /** Lets a column that has one role stand in for an open one. */
  promote(from: Role, to: Role): void {
    if (this.cast(to, [this.of(from)])) this.drop(from);
  }

  drop(...roles: readonly Role[]): void {
    for (const role of roles) delete this.columns[role];
  }
}
