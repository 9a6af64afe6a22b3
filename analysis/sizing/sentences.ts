// The advice in words, for a reader who will not look at the method.

import { brief, fixed } from '../../shared/look/numbers.ts';
import { waitAside } from '../../shared/look/unchecked-waits.ts';
import type { Advice, Judged, Option } from './advice.ts';
import { limitsInWords } from './limits.ts';
import type { Plugs } from './plugs.ts';

export interface Answer {
  readonly headline: string;
  readonly points: readonly { readonly topic: string; readonly text: string }[];
  readonly cautions: readonly string[];
}

const WHOLE_DAY_HOURS = 23;
/** A smaller count is worth a mention if it has this share of the gain. */
const NEARLY = 0.9;

export function avsInWords(count: number): string {
  return `${fixed(count)} ${count === 1 ? 'AV' : 'AVs'}`;
}

export function periodOf({ hours }: Advice): string {
  return Math.abs(hours - 24) <= 24 - WHOLE_DAY_HOURS ? 'a day' : `in the ${hoursInWords(hours)} studied`;
}

function hoursInWords(hours: number): string {
  return hours === 1 ? 'hour' : `${brief(Number(hours.toFixed(1)))} hours`;
}

/** Three figures, as the answer has no more. */
function rough(amount: number): string {
  if (Math.abs(amount) >= 1e6) return `${brief(Number((amount / 1e6).toPrecision(3)), 0)} million`;
  return fixed(Number(amount.toPrecision(3)), Math.abs(amount) < 10 ? 1 : 0);
}

function changeInWords(amount: number): string {
  return `a ${amount < 0 ? 'loss' : 'gain'} of ${rough(Math.abs(amount))}`;
}

export function answerOf(advice: Advice): Answer {
  const { recommended, nearest } = advice;
  const bought = recommended.avs > 0;
  const enough = NEARLY * recommended.profitChange.mean;
  const smaller = advice.options.find(
    ({ avs, profitChange, meetsLimits }) =>
      avs > 0 && avs < recommended.avs && meetsLimits && enough > 0 && profitChange >= enough,
  );
  const points = [
    { topic: 'Profit', text: profit(advice, nearest ?? recommended) },
    smaller !== undefined && { topic: 'Nearly as good', text: nearlyAsGood(advice, smaller) },
    { topic: 'Cost of an AV', text: cost(advice) },
    { topic: 'Break-even', text: breakEven(advice) },
    bought && { topic: 'Payback', text: payback(advice) },
    bought && { topic: 'Drivers', text: drivers(advice) },
    bought && { topic: 'Passengers', text: passengers(advice) },
    advice.plugs !== null && { topic: 'Charging', text: charging(advice.plugs) },
  ];
  return { headline: headline(advice), points: points.filter((point) => point !== false), cautions: cautions(advice) };
}

function headline(advice: Advice): string {
  const { verdict, recommended, nearest, today, isSearch, currency, days } = advice;
  const limits = limitsInWords(advice.limits, currency, advice.waitsAreChecked);
  const avs = avsInWords(recommended.avs);
  const under = limits && `, with ${limits}`;
  if (verdict === 'limits-not-met') {
    return isSearch
      ? `No number of AVs that was tried gives ${limits}. The closest is ${avs}.`
      : `Adding ${avs} does not give ${limits}.`;
  }
  if (verdict === 'none') {
    return nearest?.meetsLimits
      ? 'Add no AVs: at this cost they lose money.'
      : `Add no AVs: even a few do not allow ${limits}.`;
  }
  if (verdict === 'loss')
    return isSearch ? `It takes ${avs} to have ${limits}, and they lose money.` : `Adding ${avs} loses money.`;
  if (verdict === 'gain') {
    const gone = today.drivers - recommended.drivers;
    const leaving =
      gone > 0
        ? `, and ${recommended.drivers === 0 ? 'all' : fixed(gone)} of today's ${fixed(today.drivers)} drivers would leave`
        : '';
    const gain = `about ${rough(recommended.profitChange.mean)} ${currency} ${periodOf(advice)}${leaving}`;
    if (!isSearch) return `Adding ${avs} would raise profit by ${gain}.`;
    const add = advice.hours < WHOLE_DAY_HOURS ? `For these hours alone, it pays best to add ${avs}` : `Add ${avs}`;
    return `${add}${under}. Profit would rise by ${gain}.`;
  }
  const why = days.some(({ validation }) => validation === 'misses')
    ? 'the twin does not match the records'
    : 'the range holds both a gain and a loss';
  const guess = isSearch ? ` The best guess is to add ${recommended.avs > 0 ? avs : 'none'}${under}.` : '';
  return `We cannot tell whether ${isSearch ? 'AVs' : avs} would pay: ${why}.${guess}`;
}

function profit(advice: Advice, { avs, profitChange: { mean, low, high } }: Judged): string {
  const { today, currency, nearest, doubts } = advice;
  const base = today.operatorProfit > 0 ? `; today's profit is ${rough(today.operatorProfit)}` : '';
  const range =
    low > 0
      ? `The gain could be as low as ${rough(low)}, or as high as ${rough(high)}.`
      : `It could be anything from ${changeInWords(low)} to ${changeInWords(high)}.`;
  const doubt = doubts[0].name[0].toLowerCase() + doubts[0].name.slice(1);
  return `${nearest ? `With ${avsInWords(avs)}, which come nearest to paying` : 'After paying for the AVs'}, the operator can expect ${changeInWords(mean)} ${currency} ${periodOf(advice)}${base}. ${range} The largest doubt: ${doubt}.`;
}

function nearlyAsGood({ recommended }: Advice, { avs, profitChange, drivers }: Option): string {
  const share = fixed((100 * profitChange) / recommended.profitChange.mean);
  return `Adding only ${avsInWords(avs)} would bring ${share}% of that gain, and keep ${fixed(drivers)} of the drivers.`;
}

function cost({ avCost, currency }: Advice): string {
  const { perHour, avPrice, avLifeYears, avCostPerDay, avCostPerHour, source } = avCost;
  if (perHour === 0) return 'AVs are taken to be free, as was asked.';
  const parts = [
    avPrice > 0 && `${fixed(avPrice)} to buy, over ${avLifeYears} years`,
    avCostPerDay > 0 && `${fixed(avCostPerDay)} a day to keep`,
    avCostPerHour > 0 && avCostPerHour < perHour && `${fixed(avCostPerHour, 2)} an hour`,
  ].filter(Boolean);
  const given = source ? ` This is a default, so put in your own figures. ${source}` : '';
  return `${fixed(perHour, 2)} ${currency} for every hour, day and night${parts.length > 0 ? `: ${parts.join(', and ')}` : ''}. Driving costs come on top.${given}`;
}

function breakEven({ recommended, breakEvenAvCostPerHour, isSearch, currency }: Advice): string {
  const own = recommended.breakEvenAvCostPerHour;
  const hourly = (amount: number): string => `${fixed(amount, 2)} ${currency} an hour`;
  return [
    own !== null &&
      (own > 0
        ? `With ${avsInWords(recommended.avs)}, the gain is gone if each costs more than ${hourly(own)}.`
        : 'This many would lose money even if they were free.'),
    isSearch &&
      (own === null || own < breakEvenAvCostPerHour) &&
      (breakEvenAvCostPerHour > 0
        ? `Above ${hourly(breakEvenAvCostPerHour)}, not even a few AVs pay.`
        : 'Not even a few would pay if they were free.'),
  ]
    .filter(Boolean)
    .join(' ');
}

function payback({ recommended: { paybackYears: years, avs }, avCost, currency, hours }: Advice): string {
  if (avCost.avPrice === 0) return 'No purchase price was given. Set avPrice to see when it is earned back.';
  const outlay = `The outlay of ${rough(avs * avCost.avPrice)} ${currency}`;
  if (years === null) return `${outlay} is never earned back.`;
  const time = years < 2 ? `${fixed(12 * years)} months` : `${fixed(years, 1)} years`;
  const late = years > avCost.avLifeYears ? ' That is longer than the AVs last.' : '';
  return `${outlay} is earned back in ${time}, if ${hours < WHOLE_DAY_HOURS ? 'all hours of the year' : 'all days'} are like these, and without interest.${late}`;
}

function drivers({ recommended, today, currency }: Advice): string {
  if (today.drivers === 0) return 'There are none.';
  if (recommended.drivers === 0) return `All ${fixed(today.drivers)} leave, as too little work is left for them.`;
  const [before, after] = [today, recommended].map(({ driverEarningsPerHour }) => fixed(driverEarningsPerHour, 2));
  const who =
    recommended.drivers === today.drivers
      ? `All ${fixed(today.drivers)} stay. They earn`
      : `${fixed(recommended.drivers)} of today's ${fixed(today.drivers)} stay, and ${fixed(today.drivers - recommended.drivers)} leave as their pay falls. Those who stay earn`;
  return `${who} ${after} ${currency} an hour after driving costs, against ${before} today.`;
}

function passengers({
  recommended: { servedShare, meanWaitMinutes, servedByAvsShare },
  today,
  waitsAreChecked,
}: Advice): string {
  const percent = (share: number): string => `${fixed(100 * share, 1)}%`;
  return `${percent(servedShare)} of requests are served, against ${percent(today.servedShare)} today. The mean wait is ${fixed(meanWaitMinutes, 1)} minutes, against ${fixed(today.meanWaitMinutes, 1)}${waitAside(waitsAreChecked)}. AVs carry ${fixed(100 * servedByAvsShare)}% of the trips.`;
}

function charging({ needed, present, powerKw }: Plugs): string {
  const short =
    present < needed ? ' The figures above bear that shortage, and more plugs would allow more profit.' : '';
  return `These AVs need ${fixed(needed)} ${needed === 1 ? 'plug' : 'plugs'} of ${fixed(powerKw)} kW, and the depots have ${fixed(present)}.${short} The cost of plugs is not counted.`;
}

function cautions({ hours, days, warnings, recommended, today, limits }: Advice): string[] {
  const any = (validation: string): boolean => days.some((day) => day.validation === validation);
  return [
    hours < WHOLE_DAY_HOURS &&
      `Only ${hours === 1 ? 'one hour' : hoursInWords(hours)} of the day ${hours === 1 ? 'was' : 'were'} studied, and an AV must be paid for in all 24. If these are busy hours, the number is too high to buy on. Import whole days first.`,
    recommended.drivers < today.drivers / 2 &&
      'Most drivers would leave. That is far from anything in the records, so add AVs in stages, and check each against what happens.',
    (recommended.servedShare < today.servedShare - 0.01 || recommended.meanWaitMinutes > today.meanWaitMinutes + 1) &&
      limits.maxWait === undefined &&
      limits.minServed === undefined &&
      'Passengers would fare worse, and some may not come back. To protect them, ask again with --max-wait or --min-served.',
    days.length === 1 && 'Only one day was studied, so the range leaves out how days differ.',
    any('synthetic') && 'The demand is synthetic: generated, not observed.',
    any('served-only') &&
      "The records do not follow single vehicles. So today's number of drivers and their pay are estimates, and little confirms how the twin's drivers behave.",
    ...warnings,
  ].filter((caution) => caution !== false);
}
