import { closest, distance } from 'fastest-levenshtein';

const MOST_LISTED = 8;

/** A failure that the user can act on. Its message names the cause and the cure, so no stack trace is shown. */
export class OperatingError extends Error {
  override name = 'OperatingError';
}

/** An operating error caused by an option, a setting or a file's content. The command exits with 2. */
export class InputError extends OperatingError {
  override name = 'InputError';
}

/** Another world has the run. Unlike other bad input, this may pass. */
export class RunInUse extends InputError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The file and line that threw, for the author of a model. With a `path`, only that file's lines count. */
export function placeOf(error: unknown, path = ''): string | undefined {
  const stack = (error instanceof Error && error.stack) || '';
  const frames = [...stack.matchAll(/^\s+at .*[/\\]([^/\\?]+\.[cm]?[jt]s)(?:\?\S*)?:(\d+):\d+\)?$/gm)];
  const name = path.split(/[/\\]/).at(-1) as string;
  const frame = path ? frames.find(([, file]) => file === name || file === encodeURI(name)) : frames[0];
  return frame && `${name || frame[1]}, line ${frame[2]}`;
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The valid word that a mistyped one is near to, if any. */
export function nearestWord(typed: string, valid: readonly string[]): string | undefined {
  if (valid.length === 0) return undefined;
  const word = typed.slice(0, 100).toLowerCase();
  const lowered = valid.map((candidate) => candidate.toLowerCase());
  const extended = word.length >= 3 ? lowered.filter((candidate) => candidate.startsWith(word)) : [];
  const nearest = closest(word, extended.length > 0 ? extended : lowered);
  const isNear =
    extended.length > 0 ||
    (word.length >= 3 && (word.includes(nearest) || nearest.includes(word))) ||
    distance(word, nearest) <= Math.max(2, 0.4 * Math.max(word.length, nearest.length));
  return isNear ? valid[lowered.indexOf(nearest)] : undefined;
}

/** Sentences that offer a valid word if one is near to a mistyped one, and list the valid words or some of them. */
export function didYouMean(typed: string, valid: readonly string[]): string {
  if (valid.length === 0) return '';
  const nearest = nearestWord(typed, valid);
  const offer = nearest === undefined ? '' : `Did you mean "${nearest}"?`;
  if (valid.length > MOST_LISTED) return offer || `The choices include ${valid.slice(0, MOST_LISTED).join(', ')}.`;
  return offer && valid.length === 1 ? offer : `${offer} The choices are ${valid.join(', ')}.`.trim();
}

/** Ends a switch over a tagged union, so that a new case fails to compile until it is handled. */
export function unreachable(value: never): never {
  throw new Error(`Unhandled case: ${JSON.stringify(value)}`);
}
