import type { Measures } from '../protocol/measures.ts';
import { doubtsAbout } from '../scenario/check.ts';
import type { Scenario } from '../scenario/schema.ts';
import { DEFAULT_SETTINGS, FIXED_PRICES, type Settings } from '../scenario/settings.ts';
import { hasAvs } from './av-fleet.ts';
import { unusedSettingsIn } from './unused-settings.ts';

/** What a reader of a run's measures should know before trusting them. */
export function warningsFor(scenario: Scenario, settings: Settings, measures: Measures): string[] {
  return [
    ...doubtsAbout(scenario, settings),
    ...(measures.noVehicleNear > 0 ? doubtsAboutReach(scenario, settings) : []),
    ...doubtsAboutController(scenario, settings),
    ...doubtsAboutBatteries(measures),
    ...doubtsAboutPrices(settings),
    ...unusedSettingsIn([{ day: scenario, settings }]),
  ];
}

/** A scenario that sets its own limit in km means it to bind, so it gets no warning until a user changes either limit. */
function doubtsAboutReach(scenario: Scenario, { maxPickupMinutes, maxPickupKm }: Settings): string[] {
  const own = scenario.settings;
  const ownMinutes = own?.maxPickupMinutes ?? DEFAULT_SETTINGS.maxPickupMinutes;
  if (own?.maxPickupKm === maxPickupKm && ownMinutes === maxPickupMinutes) return [];
  const isCutShort = (minutes: number, km: number): boolean => minutes <= maxPickupMinutes && km > maxPickupKm;
  const binds = scenario.travel.some(
    ({ minutes, distanceKm, byDistance }) =>
      byDistance?.some((row) => isCutShort(row.minutes, row.km)) ??
      minutes.some((row, from) => row.some((each, to) => from !== to && isCutShort(each, distanceKm[from][to]))),
  );
  if (!binds) return [];
  return [
    `Some requests had no vehicle near, and maxPickupKm (${maxPickupKm}) rules out pickups that maxPickupMinutes (${maxPickupMinutes}) allows. To allow them, raise it with --set maxPickupKm=KM.`,
  ];
}

/** Only a fit gives a scenario of real trips its habits. */
function doubtsAboutController({ synthetic, habits }: Scenario, settings: Settings): string[] {
  if (synthetic || !habits || settings.controller !== 'stackelberg' || !hasAvs(settings)) return [];
  return [
    'The dispatch controller suits a fitted twin better than stackelberg, which plans on zones and can leave AVs idle while passengers wait. To use it, add --controller dispatch.',
  ];
}

function doubtsAboutBatteries({ towedAvs }: Measures): string[] {
  if (towedAvs === 0) return [];
  return [
    `An AV was out of reach of every depot ${towedAvs} time(s), and was towed at no cost. Raise startCharge or batteryKwh, or add a depot.`,
  ];
}

function doubtsAboutPrices(settings: Settings): string[] {
  const { pricer, priceMultiplier, maxPriceMultiplier, priceElasticity, objective } = settings;
  return [
    priceElasticity === 0 &&
      (pricer !== FIXED_PRICES || priceMultiplier !== 1) &&
      'Prices change, but passengers pay any price, so a higher one always earns more. Set priceElasticity, such as 0.8.',
    pricer === 'surge' &&
      priceMultiplier >= maxPriceMultiplier &&
      `Prices cannot surge, as they start from priceMultiplier (${priceMultiplier}) and go no higher than maxPriceMultiplier (${maxPriceMultiplier}). They stay at ${maxPriceMultiplier} times the usual fare. Lower the first, or raise the second.`,
    pricer === 'planned' &&
      objective !== 'operator-profit' &&
      "The planned prices count on a controller that seeks the operator's profit. Set objective=operator-profit.",
  ].filter((doubt) => doubt !== false);
}
