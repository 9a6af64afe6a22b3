import { closest } from 'fastest-levenshtein';

/** A failure that the user can act on. Its message names the cause and the cure, so no stack trace is shown. */
export class OperatingError extends Error {
  override name = 'OperatingError';
}

/** An operating error caused by an option, a setting or a file's content. The command exits with 2. */
export class InputError extends OperatingError {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** A sentence that offers the valid word nearest to a mistyped one, and lists them all when they are few. */
export function didYouMean(typed: string, valid: readonly string[]): string {
  if (valid.length === 0) return '';
  const word = typed.slice(0, 100).toLowerCase();
  const lowered = valid.map((candidate) => candidate.toLowerCase());
  const extended = word.length >= 3 ? lowered.filter((candidate) => candidate.startsWith(word)) : [];
  const nearest = valid[lowered.indexOf(closest(word, extended.length > 0 ? extended : lowered))];
  const choices = valid.length > 1 && valid.length <= 8 ? ` The choices are ${valid.join(', ')}.` : '';
  return `Did you mean "${nearest}"?${choices}`;
}

/** Ends a switch over a tagged union, so that a new case fails to compile until it is handled. */
export function unreachable(value: never): never {
  throw new Error(`Unhandled case: ${JSON.stringify(value)}`);
}
