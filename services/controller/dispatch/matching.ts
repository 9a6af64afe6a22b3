// Matches requests to the vehicles of both fleets at once, for the largest total value.

import { getOrInsert } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { roadsOf } from '../../../shared/domain/fleet-roads.ts';
import { Circulation } from '../../../shared/flow/circulation.ts';
import type { ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';
import type { Appraiser, Option } from './options.ts';
import { preferringAvs } from './preference.ts';
import { approachBy, type Source, type Supply } from './supply.ts';

export interface Match {
  readonly request: OpenRequest;
  readonly option: Option;
  readonly vehicle: number;
}

interface Choice {
  readonly request: OpenRequest;
  readonly options: readonly Option[];
}

/** Requests that lose all their nearest vehicles to others try again with the next nearest, so many times in all. */
const ROUNDS = 4;
/** On streets, so many of a request's best options are searched for. */
const SEARCHED = 4;
/** A request enters a round with no more than its best options. */
const MOST_OPTIONS = 8;

/** Takes the matched vehicles out of the supply. */
export function matchRequests(
  observation: ControlObservation,
  city: City,
  supply: Supply,
  appraise: Appraiser,
): Match[] {
  const { step, requests } = observation;
  const preferAvs = preferringAvs(observation, city);
  const optionsFor = (request: OpenRequest): Option[] => {
    const optionOf = appraise(request);
    let options = supply
      .approachesTo(request)
      .map(optionOf)
      .filter((option) => option !== undefined);
    if (city.scenario.streets) {
      options = options
        .sort((a, b) => b.value - a.value)
        .slice(0, SEARCHED)
        .flatMap(({ source }) => {
          const roads = roadsOf(city, step, source.fleet);
          const approach = approachBy(source, request, roads, roads.drive);
          return (approach && optionOf(approach)) ?? [];
        });
    }
    return preferAvs(options.filter(({ value }) => value > 0))
      .sort((a, b) => b.value - a.value)
      .slice(0, MOST_OPTIONS);
  };
  const matches: Match[] = [];
  let open = requests;
  for (let round = 0; round < ROUNDS && open.length > 0; round++) {
    const choices = open
      .map((request) => ({ request, options: optionsFor(request) }))
      .filter(({ options }) => options.length > 0);
    const chosen = bestOf(choices);
    open = choices.filter((_, at) => !chosen[at]).map(({ request }) => request);
    for (const [at, option] of chosen.entries()) {
      if (option)
        matches.push({ request: choices[at].request, option, vehicle: option.source.vehicles.shift() as number });
    }
  }
  return matches;
}

/** For each request its option, if it gets one. */
function bestOf(choices: readonly Choice[]): (Option | undefined)[] {
  const network = new Circulation();
  const hub = network.addNode();
  const nodes = new Map<Source, number>();
  const nodeOf = (source: Source): number => {
    const node = network.addNode();
    network.addArc(hub, node, source.vehicles.length, 0);
    return node;
  };
  const arcs = choices.map(({ options }) => {
    const request = network.addNode();
    network.addArc(request, hub, 1, 0);
    return options.map(({ source, value }) => network.addArc(getOrInsert(nodes, source, nodeOf), request, 1, -value));
  });
  network.solve();
  return choices.map(({ options }, at) => options.find((_, option) => network.flow[arcs[at][option]] > 0.5));
}
