/** For a page that gives money, where a scenario has `demand.faresEstimated`. */
export const ESTIMATED_FARES_NOTE =
  'Fares are estimated from a tariff, as the records have none. So earnings and profit are estimates too.';
