import { bareName, CURRENCIES } from './roles.ts';

export const KM_PER_UNIT = { miles: 1.609344, km: 1, metres: 0.001 } as const;
export const SECONDS_PER_UNIT = { seconds: 1, minutes: 60, hours: 3600, milliseconds: 0.001 } as const;
export type DistanceUnit = keyof typeof KM_PER_UNIT;
export type DurationUnit = keyof typeof SECONDS_PER_UNIT;

/** The unit that a column's name or a cell shows. */
export function distanceUnitOf(text = ''): DistanceUnit | undefined {
  const name = bareName(text);
  if (/mile|mi$/.test(name)) return /km/.test(name) ? 'km' : 'miles';
  if (/kms?$|^km|kilomet|км$/.test(name)) return 'km';
  return /met(er|re)s?$|(distance|dist|length|in|led|\d)m$/.test(name) ? 'metres' : undefined;
}

export function durationUnitOf(column = ''): DurationUnit | undefined {
  const name = bareName(column);
  if (/(milliseconds|millis|ms)$/.test(name)) return 'milliseconds';
  if (/(minute|min)s?$/.test(name)) return 'minutes';
  if (/(second|sec)s?$|(duration|time|length|in)s$/.test(name)) return 'seconds';
  return /(hour|hr)s?$|(duration|time|in)h$/.test(name) ? 'hours' : undefined;
}

export function isInCents(column = ''): boolean {
  return /(cents?|pence|centavos|centimos|minor(units?)?)(amount)?$/.test(bareName(column)) && !/percent/i.test(column);
}

const CODE = new RegExp(`(?<![a-z])(${CURRENCIES})(?![a-z])`, 'i');
const SIGNS = { R$: 'BRL', S$: 'SGD', $: 'USD', '€': 'EUR', '£': 'GBP', '₹': 'INR', '¥': '¥' };

/** Cents to the unit, or what a currency has in their place. */
export function minorUnitsOf(currency = ''): number {
  if (/^(JPY|KRW|VND|CLP|ISK|PYG|UGX|XAF|XOF)$/.test(currency)) return 1;
  return /^(BHD|JOD|KWD|OMR|TND)$/.test(currency) ? 1000 : 100;
}

/** The currency that a column's name or a cell shows. */
export function currencyIn(text: string): string | undefined {
  return CODE.exec(text)?.[1].toUpperCase() ?? Object.entries(SIGNS).find(([sign]) => text.includes(sign))?.[1];
}
