import { getOrInsert } from '../../shared/collections.ts';

/** Adds up the time that vehicles spend on one activity, step by step, from spans that are known before they pass. */
export class TimeSpent {
  /** In vehicle-steps, over the measured steps that have ended. */
  total = 0;
  #underWay = 0;
  /** By step: how the number of spans under way changes, and how much of that step those changes miss. */
  readonly #changes = new Map<number, { spans: number; missed: number }>();

  /** Its ends are in steps, and need not be whole. It must not begin before the present step. */
  add(from: number, to: number): void {
    if (to <= from) return;
    this.#change(from, 1);
    this.#change(to, -1);
  }

  endStep(step: number, isMeasured: boolean): void {
    const { spans = 0, missed = 0 } = this.#changes.get(step) ?? {};
    this.#changes.delete(step);
    this.#underWay += spans;
    if (isMeasured) this.total += this.#underWay - missed;
  }

  #change(at: number, spans: number): void {
    const step = Math.floor(at);
    const change = getOrInsert(this.#changes, step, () => ({ spans: 0, missed: 0 }));
    change.spans += spans;
    change.missed += spans * (at - step);
  }
}
