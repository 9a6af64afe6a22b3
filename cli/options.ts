import { Option } from 'commander';
import { didYouMean, InputError } from '../shared/errors.ts';

/** An argument parser that accepts one of a few words, and offers the nearest for any other. */
export function oneOf<T extends string>(what: string, choices: readonly T[]): (value: string) => T {
  return (value) => {
    if (choices.includes(value as T)) return value as T;
    throw new InputError(`"${value}" is not a valid ${what}. ${didYouMean(value, choices)}`);
  };
}

export function jsonOption(): Option {
  return new Option('--json', 'print the result as one JSON document');
}

export function example(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

export function wholeNumber(flag: string): (value: string) => number {
  return (value) => {
    if (/^\d{1,9}$/.test(value)) return Number(value);
    throw new InputError(`${flag} is "${value}", but must be a whole number, 0 or more.`);
  };
}

export function decimalNumber(flag: string): (value: string) => number {
  return (value) => {
    if (/^(\d+\.?\d*|\.\d+)$/.test(value)) return Number(value);
    throw new InputError(`${flag} is "${value}", but must be a number, such as 2 or 0.5.`);
  };
}

export function portFrom(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`"${text}" is not a port. Give a number from 0 to 65535.`);
}

/** Collects the values of an option that may be repeated. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
