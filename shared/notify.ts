/** Tells the user of something that happened beside the work, on standard error and in place of any progress bar. */
export function notify(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${line}\n`);
}
