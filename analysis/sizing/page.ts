import { paysByLength } from '../../shared/domain/pay.ts';
import { fixed, signed } from '../../shared/look/numbers.ts';
import { uncheckedWaitsNote } from '../../shared/look/unchecked-waits.ts';
import { html, htmlTable } from '../pages/html.ts';
import { captioned, page } from '../pages/page.ts';
import { sourceOfDays } from '../study/plan.ts';
import type { Advice, DayAdvice } from './advice.ts';
import { doubtsChart, optionsChart } from './charts.ts';
import { type Day, LEAST_PAY } from './market.ts';
import { answerOf, avsInWords, periodOf } from './sentences.ts';

const VALIDATION: Readonly<Record<DayAdvice['validation'], string>> = {
  matches: 'Passes every check that its records allow',
  'served-only': 'Passes the few checks that records without vehicle ids allow',
  misses: 'Misses the records',
  unchecked: 'Not checked as it stands',
  synthetic: 'Synthetic, so there are no records',
};

export function advicePage(advice: Advice, days: readonly Day[], version: string): string {
  const { headline, points, cautions } = answerOf(advice);
  const { currency, recommended, options, driverResponse } = advice;
  const source = sourceOfDays(days.map(({ scenario }) => scenario));
  const examined = avsInWords((advice.nearest ?? recommended).avs);
  const hasLimits = Object.values(advice.limits).some((limit) => limit !== undefined);
  const percent = (share: number): string => `${fixed(100 * share, 1)}%`;
  const optionRows = options.map((option) =>
    [
      fixed(option.avs),
      signed(option.profitChange),
      fixed(option.drivers),
      option.drivers > 0 ? fixed(option.driverEarningsPerHour, 2) : '–',
      percent(option.servedShare),
      fixed(option.meanWaitMinutes, 1),
      ...(hasLimits ? [option.meetsLimits ? 'yes' : 'no'] : []),
    ].map((cell) => (option.avs === recommended.avs ? html`<b>${cell}</b>` : cell)),
  );
  const dayRows = advice.days.map((day) => [
    day.name,
    VALIDATION[day.validation],
    fixed(day.requests),
    percent(day.servedShare),
    signed(day.profitChange),
  ]);
  const { controller, objective, avRefusalShare, avPreferenceMinutes } = days[0].settings;
  const pick =
    controller === 'dispatch'
      ? `may take a trip if they come at most ${avPreferenceMinutes} ${avPreferenceMinutes === 1 ? 'minute' : 'minutes'} later than the best driver`
      : 'get the first pick of the trips';
  return page(
    'How many automated vehicles (AVs)?',
    html`<p><small>${source} AVs are added beside the drivers, who stay or leave as their pay allows.</small></p>
<p class="answer">${headline}</p>
<dl>${points.map(({ topic, text }) => html`<dt>${topic}</dt><dd>${text}</dd>`)}</dl>
${cautions.map((caution) => html`<p class="alert">${caution}</p>`)}
<h2>How sure is it?</h2>
${captioned(doubtsChart(advice, source), `Each bar shows how far one doubt moves the change in profit with ${examined}, the largest first. The dashed line is the expected change. Left of 0 is a loss.`)}
<h2>More AVs, or fewer</h2>
<p>Where does the gain come from? The operator keeps the whole fare of a trip in an AV, and ${keptOfDriversFare(advice, days)}.
So what AVs take from drivers is mostly money moved, and only trips that nobody served before are new business.</p>
${captioned(optionsChart(advice, source), 'Each dot is a number that was tried, after drivers have come or gone. The upright line is the answer.')}
${htmlTable(['AVs added', `Change in profit, ${currency} ${periodOf(advice)}`, 'Drivers', `Their pay, ${currency} an hour`, 'Served', 'Mean wait, minutes', ...(hasLimits ? ['Within the limits'] : [])], optionRows, 0)}
${!advice.waitsAreChecked && html`<p><small>${uncheckedWaitsNote()}</small></p>`}
<h2>Does the simulation match the real fleet?</h2>
<p>Each day was played with no AVs, and held against its records. For the checks one by one, run <code>mixfleet validate</code> on the day's file.</p>
${htmlTable(['Day', 'With no AVs', 'Requests', 'Served', `Change in profit with ${examined}`], dayRows, 2)}
<h2>What the answer assumes</h2>
<ul>
<li>AVs work at all hours, ${pick}, and are steered for ${objective === 'operator-profit' ? "the operator's profit" : 'the earnings of the whole system'} by the <i>${controller}</i> controller.</li>
<li>${driverResponse > 0 ? `If hourly pay falls by 1%, ${driverResponse}% of the drivers leave, and nobody drives for less than ${100 * LEAST_PAY}% of today's pay. The number who stay is found only roughly, so the pay shown can miss what they ask, and even fall below that floor.` : 'No driver leaves.'} Those who stay keep their hours and habits.</li>
${days[0].settings.batteryKwh === null && html`<li>AVs lose no time to charging, cleaning or repairs.</li>`}
<li>Demand and fares stay as they are, and no rival responds. ${avRefusalShare > 0 ? `${fixed(100 * avRefusalShare)}% of passengers refuse AVs.` : 'Every passenger accepts an AV.'}</li>
<li>The doubts are taken to be independent. They are tried on the day with the middle gain, and the range is a judgement, not a confidence interval.</li>
</ul>
<p><small>The figures are also in advice.json. Made by mixfleet ${version}.</small></p>`,
  );
}

function keptOfDriversFare({ today }: Advice, days: readonly Day[]): string {
  if (!days.some(({ settings }) => paysByLength(settings))) {
    return `about ${fixed(100 * (1 - days[0].settings.payShare))}% of a driver's`;
  }
  const share =
    today.fares > 0
      ? `. Today its profit is about ${fixed((100 * today.operatorProfit) / today.fares)}% of the fares`
      : '';
  return `what is left of a driver's after their pay, which follows the ride's km and minutes${share}`;
}
