import { fixedPrices } from '../../../shared/domain/passengers.ts';
import { modelFinder } from '../../../shared/protocol/load-model.ts';
import type { Pricer } from '../../../shared/protocol/models.ts';
import { FIXED_PRICES } from '../../../shared/scenario/settings.ts';
import { planned } from './planned.ts';
import { surge } from './surge.ts';

const PRICERS: Pricer[] = [{ name: FIXED_PRICES, price: (_, city) => fixedPrices(city) }, surge, planned];

export const PRICER_NAMES: readonly string[] = PRICERS.map((each) => each.name);
export const pricerNamed = modelFinder('pricer', PRICERS);
