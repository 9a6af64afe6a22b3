import { Option } from 'commander';
import { didYouMean, InputError } from '../shared/errors.ts';

const MOST_JOBS = 1024;

type Parser<T> = (text: string) => T;

/** An argument parser that accepts one of a few words, and offers the nearest for any other. */
export function oneOf<T extends string>(what: string, choices: readonly T[]): Parser<T> {
  return (value) => {
    if (choices.includes(value as T)) return value as T;
    throw new InputError(`"${value}" is not a valid ${what}. ${didYouMean(value, choices)}`);
  };
}

function numberParser(flag: string, wanted: string, isValid: (text: string) => boolean): Parser<number> {
  return (text) => {
    if (isValid(text)) return Number(text);
    throw new InputError(`${flag} is "${text}", but must be ${wanted}.`);
  };
}

export function wholeNumber(flag: string): Parser<number> {
  return numberParser(flag, 'a whole number, 0 or more', (text) => /^\d{1,9}$/.test(text));
}

export function decimalNumber(flag: string): Parser<number> {
  return numberParser(flag, 'a number, such as 2 or 0.5', (text) => /^(\d+\.?\d*|\.\d+)$/.test(text));
}

export function seconds(flag: string): Parser<number> {
  const isValid = (text: string): boolean => Number(text) > 0 && Number(text) <= 3600;
  return numberParser(flag, 'a number of seconds above 0 and at most 3600', isValid);
}

export function portFrom(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`"${text}" is not a port. Give a number from 0 to 65535.`);
}

/** Collects the values of an option that may be repeated. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function jobsOption(): Option {
  const isValid = (text: string): boolean => /^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS;
  const option = new Option('--jobs <number>', 'runs at a time on this machine (default: one for each core)');
  return option.argParser(numberParser('--jobs', `a whole number from 1 to ${MOST_JOBS}`, isValid));
}
