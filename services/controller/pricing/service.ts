import { type Bus, NoAnswer } from '../../../shared/bus/bus.ts';
import { TurnServer } from '../../../shared/bus/turn-server.ts';
import { TURNS } from '../../../shared/protocol/endpoints.ts';
import type { Lane } from '../../../shared/protocol/lanes.ts';
import { EXTERNAL, type Pricer } from '../../../shared/protocol/models.ts';
import { pricerNamed } from './catalogue.ts';

/** Serves the given pricer, or else the one that each run's settings name. */
export function startPricer(bus: Bus, run: string, own?: Pricer, lane?: Lane): TurnServer {
  return new TurnServer(bus, run, lane, own).serve(TURNS.price, async (settings) => {
    if (settings.pricer === EXTERNAL && !own) throw new NoAnswer('the external pricer has not answered');
    const pricer = own ?? (await pricerNamed(settings.pricer));
    return { name: pricer.name, decide: pricer.price.bind(pricer) };
  });
}
