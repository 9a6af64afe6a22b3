// Sends the trips of a file to a live twin, each when the twin's clock reaches it. Import the scenario from the same file:
//   mixfleet import trips.parquet --zones zones.geojson --out city.json
//   mixfleet run city.json --pace 60 --set demand=live --run twin --port 8080
//   npx tsx examples/feed-trips.ts http://127.0.0.1:8080/api/runs/twin trips.parquet zones.geojson
import { setTimeout as sleep } from 'node:timers/promises';
import { importTrips, type LiveInput, type RunStatus } from 'mixfleet';

const [api, trips, zones] = process.argv.slice(2);
const { scenario } = await importTrips({ files: [trips], zones });
const waiting = (scenario.demand.recorded ?? []).map((trip, index) => ({ ...trip, id: `trip-${index}` }));
const place = (zone: string, point?: number[]) => (point ? { longitude: point[0], latitude: point[1] } : zone);
const headers = { authorization: `Bearer ${process.env.MIXFLEET_HTTP_TOKEN}` };

for (; waiting.length > 0; await sleep(100)) {
  // While the world is restarting, there is no status.
  const reply = await fetch(`${api}/status`);
  if (!reply.ok) continue;
  const { step } = (await reply.json()) as RunStatus;
  const due = waiting.filter(({ atMinute }) => atMinute < (step + 1) * scenario.clock.stepMinutes).slice(0, 1000);
  if (due.length === 0) continue;
  const inputs = due.map(
    (trip): LiveInput => ({
      type: 'request',
      id: trip.id,
      origin: place(trip.origin, trip.originPoint),
      destination: place(trip.destination, trip.destinationPoint),
      fare: trip.fare,
    }),
  );
  const sent = await fetch(`${api}/inputs`, { method: 'POST', headers, body: JSON.stringify(inputs) });
  // Sending again is safe, as the twin knows each request by its id.
  if (sent.status === 503) continue;
  if (sent.status !== 202) console.error(await sent.text());
  waiting.splice(0, due.length);
}
console.log('Every trip was sent.');
