// Runs the small town with a controller of our own. Try it with: npx tsx examples/own-controller.ts
import { type Controller, run } from 'mixfleet';

/** Gives each request an AV from its own zone, dearest request first. */
const dearestFirst: Controller = {
  name: 'dearest-first',
  decide({ idleAvs, requests }) {
    const free = idleAvs.map((ids) => [...ids]);
    const assignments = requests
      .toSorted((a, b) => b.fare - a.fare)
      .flatMap((request) => {
        const vehicle = free[request.origin].pop();
        return vehicle === undefined ? [] : [{ vehicle, request: request.id }];
      });
    return { assignments, moves: [] };
  },
};

const result = await run({ scenario: 'small', controller: dearestFirst, settings: { avShare: 0.5 } });
console.log(`Served ${result.served} of ${result.requests} requests and earned ${Math.round(result.systemEarnings)}.`);
