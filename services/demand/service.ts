import type { Bus } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import type { Lane } from '../../shared/protocol/lanes.ts';
import { forecastFrom } from './forecast.ts';
import { requestsAt } from './requests.ts';

export function startDemand(bus: Bus, run: string, lane?: Lane): TurnServer {
  return new TurnServer(bus, run, lane).serve(TURNS.demand, (settings) => ({
    name: settings.demand,
    decide: ({ step }, city) => ({ requests: requestsAt(city, step) ?? [], forecast: forecastFrom(city, step) }),
  }));
}
