import { Option } from 'commander';
import { InputError } from '../shared/errors.ts';

const MOST_JOBS = 1024;

export function jobsOption(): Option {
  return new Option('--jobs <number>', 'runs at a time on this machine (default: one for each core)').argParser(
    (text) => {
      if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS) return Number(text);
      throw new InputError(`--jobs is "${text}", but must be a whole number from 1 to ${MOST_JOBS}.`);
    },
  );
}
