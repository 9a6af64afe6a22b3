import { closeSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { messageOf, OperatingError } from '../../shared/errors.ts';
import { makeParentFolder } from '../../shared/files.ts';

const TEXT_CHARACTERS = 2 ** 16;
const COPY_BYTES = 2 ** 20;

/** A file that is written in pieces and appears whole. The pieces have no name, so not even a kill leaves them behind. */
export class Draft {
  readonly #path: string;
  readonly #staged: string;
  readonly #pieces: number;
  #text = '';

  constructor(path: string) {
    makeParentFolder(path);
    this.#path = path;
    this.#staged = `${path}.${process.pid}.tmp`;
    this.#pieces = this.#explained(() => openSync(this.#staged, 'w+'));
    rmSync(this.#staged);
  }

  write(piece: string | Uint8Array): void {
    if (typeof piece === 'string') {
      this.#text += piece;
      if (this.#text.length >= TEXT_CHARACTERS) this.#flush();
    } else {
      this.#flush();
      this.#explained(() => writeFileSync(this.#pieces, piece));
    }
  }

  /** Does all that needs room on the disk, so that several files can be staged before any replaces another. */
  stage(): void {
    this.#flush();
    this.#explained(() => {
      const [copy, buffer] = [openSync(this.#staged, 'w'), Buffer.alloc(COPY_BYTES)];
      try {
        for (let position = 0, bytes = 1; bytes > 0; position += bytes) {
          bytes = readSync(this.#pieces, buffer, 0, COPY_BYTES, position);
          writeFileSync(copy, buffer.subarray(0, bytes));
        }
      } finally {
        closeSync(copy);
      }
    });
  }

  publish(): void {
    this.#explained(() => renameSync(this.#staged, this.#path));
  }

  close(): void {
    closeSync(this.#pieces);
    rmSync(this.#staged, { force: true });
  }

  #flush(): void {
    this.#explained(() => writeFileSync(this.#pieces, this.#text));
    this.#text = '';
  }

  #explained<T>(act: () => T): T {
    try {
      return act();
    } catch (error) {
      throw new OperatingError(
        `Cannot write ${this.#path}: ${messageOf(error)}. Check the folder, and the room on its disk.`,
      );
    }
  }
}
