import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectBadInput } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';

test.each([
  ['rnu small', 'rnu', 'Did you mean run?'],
  ['run small --av-shar 0.4', '--av-shar', 'Did you mean --av-share?'],
  ['run smal', '"smal"', 'Did you mean "small"?'],
  ['run small --controller stakelberg', '"stakelberg"', 'Did you mean "stackelberg"?'],
  ['run small --drivers stratgic', '"stratgic"', 'Did you mean "strategic"?'],
  ['run small --bus memroy', '"memroy"', 'Did you mean "memory"?'],
  ['run small --forecast maen', '"maen"', 'Did you mean "mean"?'],
  ['run small --set stayProbabilty=0.5', '"stayProbabilty"', 'Did you mean "stayProbability"?'],
  ['run small --av-share 40', 'avShare is 40', 'at most 1'],
  ['run small --fleet many', 'fleet is "many"', 'number'],
  ['run small --open-end --steps 5', '--open-end', 'Give one of the two'],
  ['plan problem.json --solver hihgs', '"hihgs"', 'Did you mean "highs"?'],
])('%s names the mistake and the cure, and writes nothing', async (line, mistake, cure) => {
  const cwd = tempFolder();
  expectBadInput(await cli(line.split(' '), { cwd }), mistake, cure);
  expect(readdirSync(cwd)).toEqual([]);
});

const scenario = lineCity();

test.each([
  ['a mistyped key', { clock: { ...scenario.clock, stepMinuets: 1 } }, /"stepMinuets" in clock.*mean "stepMinutes"/],
  ['an unknown zone', lineCity({ recorded: [request(0, 0, 22)] }), /recorded\[0\]\.destination is "z22".*mean "z2"/],
  ['a matrix of the wrong size', { zones: scenario.zones.slice(0, 2) }, /travel\[0\]\.minutes has 3 rows.* 2 zones/],
  ['a newer version', { version: 999 }, /version 999.*Upgrade mixfleet/],
])('a scenario file with %s is refused', async (_, change, message) => {
  const cwd = tempFolder();
  writeJson(cwd, 'city.json', { ...scenario, ...change });
  expectBadInput(await cli(['run', 'city.json'], { cwd }), 'city.json', message);
});

test('a scenario file that is not JSON is refused with the line', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'city.json'), '{\n  "version": 1\n  "name": "x"\n}');
  expectBadInput(await cli(['run', 'city.json'], { cwd }), 'city.json is not valid JSON on line 3');
});

test('a mistyped file name is offered the nearest', async () => {
  const cwd = tempFolder();
  writeJson(cwd, 'city.json', scenario);
  expectBadInput(await cli(['run', 'ctiy.json'], { cwd }), 'ctiy.json does not exist', 'Did you mean "city.json"?');
});

test('an empty token file does not leave the dashboard open', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'token'), '\n');
  const env = { MIXFLEET_HTTP_TOKEN_FILE: 'token' };
  expectBadInput(await cli(['run', 'small', '--dashboard'], { cwd, env }), /MIXFLEET_HTTP_TOKEN_FILE.*it is empty/);
  expect(readdirSync(cwd)).toEqual(['token']);
});

test('a setting given twice is named, and a run without requests shows no rate and no wait', async () => {
  const flags = ['--fleet', '50', '--set', 'fleet=80', '--set', 'demandScale=0', '--steps', '2', '--bus', 'memory'];
  const { stdout, stderr } = await cli(['run', 'small', ...flags], { cwd: tempFolder() });
  expect(stderr).toContain('fleet is given twice');
  expect(stdout).toMatch(/Share served +– .*\n +Mean wait +– /);
});

test('a study may have no-break spaces, and a word that is near to no key gets no guess', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'study.yaml'), 'scenario:\u00a0small\ngrid:\n\u00a0\u00a0remarks: [1]\n');
  const exit = await cli(['sweep', 'study.yaml', '--out', 'out'], { cwd });
  expectBadInput(exit, 'unknown key "remarks"');
  expect(exit.stderr).not.toContain('Did you mean');
});
