import type { Cells } from '../read/table.ts';

/** Knows whether a row has come before, by 52 bits of a hash of its cells. */
export class Repeats {
  #slots = new Float64Array(2 ** 12);
  size = 0;

  /** For each row, 1 if it is a repeat. */
  of(columns: readonly Cells[], rows: number): Uint8Array {
    const repeated = new Uint8Array(rows);
    for (let row = 0; row < rows; row++) {
      let [low, high] = [0x811c9dc5, 0x9e3779b9];
      for (const cells of columns) {
        const cell = cells[row];
        const text = typeof cell === 'object' ? JSON.stringify(cell) : String(cell);
        for (let at = 0; at <= text.length; at++) {
          const code = text.charCodeAt(at) || 0x1f;
          low = Math.imul(low ^ code, 0x01000193);
          high = Math.imul(high ^ code, 0x85ebca6b);
          high ^= high >>> 13;
        }
      }
      repeated[row] = Number(!this.#add((low >>> 12) * 2 ** 32 + (high >>> 0) + 1));
    }
    return repeated;
  }

  #add(hash: number): boolean {
    if (this.size > 0.75 * this.#slots.length) {
      const old = this.#slots;
      [this.#slots, this.size] = [new Float64Array(2 * old.length), 0];
      for (const each of old) if (each) this.#add(each);
    }
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (; this.#slots[slot] !== 0; slot = (slot + 1) & mask) if (this.#slots[slot] === hash) return false;
    this.#slots[slot] = hash;
    this.size++;
    return true;
  }
}
