/** Prints a command's result: one JSON document with `--json`, otherwise text for a person. */
export function printResult(json: boolean | undefined, document: unknown, text: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(document, null, 2) : text()}\n`);
}

/** Progress and remarks go to standard error, so that standard output holds the result alone. */
export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

const warned = new Set<string>();

/** A command gives each warning once. In a terminal it takes the place of a progress bar, which is then drawn again. */
export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!warned.has(warning)) say(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${plain(`Warning: ${warning}`)}`);
    warned.add(warning);
  }
}

export function formatNumber(value: number, decimals = 0): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export type Row = readonly [label: string, value: string, remark?: string];

/** Labels on the left, values aligned on the right, then units or remarks. A null row is a blank line. */
export function formatTable(rows: readonly (Row | null)[]): string {
  const width = (column: 0 | 1): number => Math.max(...rows.map((row) => row?.[column].length ?? 0));
  const [labels, values] = [width(0), width(1)];
  return rows
    .map((row) => (row ? `  ${row[0].padEnd(labels)}  ${row[1].padStart(values)}  ${row[2] ?? ''}`.trimEnd() : ''))
    .join('\n');
}

/** The first column on the left, and the others aligned on the right. */
export function formatColumns(rows: readonly (readonly string[])[]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column));
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

/** Users' text with control characters replaced, so that it cannot act on the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}
