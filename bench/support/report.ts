/** Prints what the benchmarks measure, and counts the targets that they miss. */
export class Report {
  missed = 0;

  note(label: string, value: number | string, unit = ''): void {
    this.#print(label, value, unit);
  }

  atMost(label: string, value: number, limit: number, unit = ''): void {
    this.#judge(label, value, `${unit}  (at most ${limit})`, value <= limit);
  }

  atLeast(label: string, value: number, limit: number, unit = ''): void {
    this.#judge(label, value, `${unit}  (at least ${limit})`, value >= limit);
  }

  holds(label: string, met: boolean): void {
    this.#judge(label, met ? 'yes' : 'no', '', met);
  }

  #judge(label: string, value: number | string, remark: string, met: boolean): void {
    if (!met) this.missed++;
    this.#print(label, value, `${remark}  ${met ? 'ok' : 'MISSED'}`);
  }

  #print(label: string, value: number | string, remark: string): void {
    const shown = typeof value === 'number' ? value.toLocaleString('en-US', { maximumSignificantDigits: 4 }) : value;
    console.log(`  ${label.padEnd(64)} ${shown.padStart(10)} ${remark}`.trimEnd());
  }
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
