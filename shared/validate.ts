import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { perObject } from './collections.ts';
import { didYouMean, InputError, nearestWord } from './errors.ts';

const ISSUES_SHOWN = 5;

/** Compiling a schema takes longer than a few small checks without it. */
const CHECKS_BEFORE_COMPILING = 3;

const usageOf = perObject((_: z.ZodType): { checks: number; compiled?: z.ZodType } => ({ checks: 0 }));

/** Checks with generated code, which is several times faster, if the input `isLarge` or the schema is often used. */
export function check<S extends z.ZodType>(
  schema: S,
  input: unknown,
  isLarge = false,
): z.ZodSafeParseResult<z.output<S>> {
  const usage = usageOf(schema);
  if (isLarge || ++usage.checks > CHECKS_BEFORE_COMPILING) usage.compiled ??= z.compile(schema);
  return ((usage.compiled ?? schema) as S).safeParse(input);
}

/** Checks data from outside. A failure names each wrong key or value and the nearest valid one. */
export function validate<S extends z.ZodType>(schema: S, input: unknown, what: string, isLarge = false): z.output<S> {
  const result = check(schema, input, isLarge);
  if (result.success) return result.data;
  const lines = explain(schema, input, result.error);
  throw new InputError(lines.length === 1 ? `${what}: ${lines[0]}` : `${what}:\n  ${lines.join('\n  ')}`);
}

/** One sentence for each of the first few things wrong. Unknown keys lead, as a typo also makes its key missing. */
export function explain(schema: z.ZodType, input: unknown, error: z.ZodError): string[] {
  const isTypo = (issue: z.core.$ZodIssue): number => Number(issue.code === 'unrecognized_keys');
  const issues = error.issues.toSorted((a, b) => isTypo(b) - isTypo(a));
  const isStrict = issues.some(isTypo);
  const lines = issues
    .slice(0, ISSUES_SHOWN)
    .map((issue) => describe(schema, input, issue) + (isStrict ? '' : misspelling(schema, input, issue.path)));
  if (issues.length > ISSUES_SHOWN) lines.push(`and ${issues.length - ISSUES_SHOWN} more.`);
  return lines;
}

function describe(schema: z.ZodType, input: unknown, issue: z.core.$ZodIssue): string {
  const where = toDotPath(issue.path);
  const subject = where || 'the content';
  const value = valueAt(input, issue.path);
  if (issue.code === 'unrecognized_keys') {
    const valid = keysAt(schema, issue.path);
    return issue.keys
      .slice(0, ISSUES_SHOWN)
      .map((key) => `unknown key ${show(key)}${where && ` in ${where}`}. ${didYouMean(key, valid)}`)
      .join(' ');
  }
  if (issue.code === 'custom') return `${where && `${where} `}${issue.message}.`;
  if (value === undefined) return `${subject} is missing.`;
  const found = `${subject} is ${show(value)}`;
  switch (issue.code) {
    case 'invalid_value':
      return `${found}, which is not valid. ${didYouMean(String(value), issue.values.map(String))}`;
    case 'invalid_type':
      return `${found}, but must be ${TYPE_WORDS[issue.expected] ?? issue.expected}.`;
    case 'too_big':
      return `${found}, but ${bounded(issue.origin, issue.inclusive ? 'at most' : 'below', issue.maximum)}.`;
    case 'too_small':
      return `${found}, but ${bounded(issue.origin, issue.inclusive ? 'at least' : 'above', issue.minimum)}.`;
    default:
      return `${found}: ${issue.message}.`;
  }
}

/** Where a schema lets unknown keys pass, one of them may be the key that is missing. */
function misspelling(schema: z.ZodType, input: unknown, path: readonly PropertyKey[]): string {
  if (path.length === 0 || valueAt(input, path) !== undefined) return '';
  const valid = keysAt(schema, path.slice(0, -1));
  const given = Object.keys(valueAt(input, path.slice(0, -1)) ?? {});
  const typed = given.find((key) => !valid.includes(key) && nearestWord(key, valid) === path.at(-1));
  return typed === undefined ? '' : ` Is ${show(typed)} a misspelling of it?`;
}

function valueAt(input: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>((at, key) => (at as Record<PropertyKey, unknown> | null)?.[key], input);
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

function bounded(origin: string, relation: string, limit: number | bigint): string {
  if (relation === 'at least' && limit === 1 && ['array', 'string'].includes(origin)) return 'must not be empty';
  if (origin === 'array') return `must have ${relation} ${limit} entries`;
  return origin === 'string' ? `must have ${relation} ${limit} characters` : `must be ${relation} ${limit}`;
}

function show(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function keysAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (schema instanceof z.ZodObject) {
    return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
  }
  const wrapped = (schema._zod.def as { innerType?: z.core.$ZodType }).innerType;
  return wrapped ? keysAt(wrapped, path) : [];
}
