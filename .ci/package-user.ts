// Compiled and run by .ci/package, beside an installed mixfleet that is serving run.db.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { type Controller, replay, run } from 'mixfleet';

const idle: Controller = { name: 'idle', decide: () => ({ assignments: [], moves: [] }) };
const result = await run({ scenario: 'city.json', controller: idle });
assert.deepEqual([result.requests, result.servedByAvs], [40, 0]);
// @ts-expect-error The types are real, so a mistyped setting does not compile.
await assert.rejects(run({ scenario: 'small', settings: { avShar: 1 } }), /Did you mean "avShare"/);

const { url } = JSON.parse(readFileSync('served.json', 'utf8'));
const page = await (await fetch(url)).text();
const script = page.match(/<script[^>]* src="([^"]+)"/)?.[1];
assert.equal((await fetch(new URL(script ?? 'no-script', url))).status, 200);
const [served] = (await (await fetch(`${url}/api/runs`)).json()) as { steps: number }[];
assert.equal(served.steps, (await replay('run.db')).steps);
