import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { type Job, type Result, readIfValid, resultSchema } from '../../services/worker/job.ts';
import { InputError } from '../../shared/errors.ts';
import { writeFileWhole } from '../../shared/files.ts';

const MARKER = 'sweep.json';
const markerSchema = z.object({
  id: z.string().regex(/^[0-9a-f]{16}$/),
  study: z.string(),
  scenario: z.string(),
  /** What the sweep wrote here, and may therefore replace. */
  files: z.array(z.string().regex(/^\w[\w.-]*$/)),
});

export interface Contents {
  readonly study: string;
  readonly daysId: string;
  /** The files that are sure to be written. */
  readonly outputs: readonly string[];
}

/** A sweep's folder. Each finished run is a file of its own that appears whole, so a kill loses no other. */
export class SweepFolder {
  readonly #path: string;
  readonly #force: boolean;
  #marker: z.infer<typeof markerSchema>;

  /** Refuses, unless forced, a folder in which it would replace another study's files or the user's. */
  constructor(path: string, { study, daysId, outputs }: Contents, force: boolean) {
    if (existsSync(path) && !statSync(path).isDirectory()) {
      throw new InputError(`${path} is a file. Give --out the name of a folder.`);
    }
    this.#path = path;
    this.#force = force;
    const found = readIfValid(markerSchema, () => readFileSync(join(path, MARKER), 'utf8'));
    if (found && !force && (found.study !== study || found.scenario !== daysId)) {
      const other = found.study === study ? 'this study on another scenario' : `the study "${found.study}"`;
      throw new InputError(`${path} holds ${other}. Choose another folder, or pass --force to replace its report.`);
    }
    const id = found?.id ?? randomBytes(8).toString('hex');
    this.#marker = { id, study, scenario: daysId, files: found?.files ?? [] };
    this.#claim(found ? outputs : [MARKER, ...outputs]);
  }

  get id(): string {
    return this.#marker.id;
  }

  /** A file that is damaged counts as a run not done. */
  result(key: string): Result | undefined {
    return readIfValid(resultSchema, () => readFileSync(this.#runPath(key), 'utf8'));
  }

  keep({ key, settings }: Job, result: Result): void {
    writeFileWhole(this.#runPath(key), `${JSON.stringify({ ...result, settings })}\n`, true);
  }

  /** Writes the outputs, removes earlier figures that they outdate, and returns the paths. */
  publish(files: ReadonlyMap<string, string>): string[] {
    this.#claim([...files.keys()]);
    for (const [name, content] of files) writeFileWhole(join(this.#path, name), content, true);
    const outdated = this.#marker.files.filter((name) => name.endsWith('.svg') && !files.has(name));
    for (const name of outdated) rmSync(join(this.#path, name), { force: true });
    this.#mark([...files.keys()]);
    return [...files.keys()].map((name) => join(this.#path, name));
  }

  #claim(names: readonly string[]): void {
    const fresh = names.filter((name) => !this.#marker.files.includes(name));
    const taken = fresh.map((name) => join(this.#path, name)).find((path) => existsSync(path));
    if (taken && !this.#force) {
      throw new InputError(`${taken} already exists. Choose another folder, or pass --force to replace it.`);
    }
    this.#mark([...this.#marker.files, ...fresh]);
  }

  #mark(files: string[]): void {
    this.#marker = { ...this.#marker, files };
    writeFileWhole(join(this.#path, MARKER), `${JSON.stringify(this.#marker, null, 2)}\n`, true);
  }

  #runPath(key: string): string {
    return join(this.#path, 'runs', `${key}.json`);
  }
}
