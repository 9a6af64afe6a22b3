// The operator's preference for its own AVs, between an AV and a driver who could both serve a request.

import type { City } from '../../../shared/domain/city.ts';
import { AV } from '../../../shared/domain/state.ts';
import type { ControlObservation } from '../../../shared/protocol/decisions.ts';
import type { Option } from './options.ts';

/** An AV is credited with this multiple of what the preferred minutes of a pickup cost, so that it is rarely passed over. */
const MARGIN = 10;
const PICKUP_KM_PER_MINUTE = 0.3;

/** Of one request's options, leaves out the AVs that come too long after the quickest driver, and favours the rest. */
export function preferringAvs(
  { idleAvs, requests }: ControlObservation,
  { settings, stepMinutes }: City,
): (options: Option[]) => Option[] {
  const { avPreferenceMinutes, waitCostPerMinute, costPerKm, objective } = settings;
  const leewaySteps = avPreferenceMinutes / stepMinutes + 1e-9;
  // The operator's profit favours its own vehicles by itself.
  const costPerMinute = objective === 'operator-profit' ? 0 : waitCostPerMinute + costPerKm * PICKUP_KM_PER_MINUTE;
  // When AVs are short, they are needed for the trips that drivers decline.
  const spareShare = Math.max(0, 1 - requests.length / Math.max(1, idleAvs.flat().length));
  const credit = MARGIN * spareShare * avPreferenceMinutes * costPerMinute;
  return (options) => {
    const drivers = options.filter(({ source }) => source.fleet !== AV);
    if (drivers.length === 0) return options;
    const latest = Math.min(...drivers.map(({ etaSteps }) => etaSteps)) + leewaySteps;
    const avs = options.filter(({ source, etaSteps }) => source.fleet === AV && etaSteps <= latest);
    return [...avs.map((option) => ({ ...option, value: option.value + credit })), ...drivers];
  };
}
