import type { Bus } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import { forecastFrom } from './forecast.ts';
import { requestsAt } from './requests.ts';

export function startDemand(bus: Bus, run: string): TurnServer {
  return new TurnServer(bus, run).serve(TURNS.demand, (settings) => ({
    name: settings.demand,
    decide: ({ step }, city) => ({ requests: requestsAt(city, step) ?? [], forecast: forecastFrom(city, step) }),
  }));
}
