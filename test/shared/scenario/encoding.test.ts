import { writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { readStudy } from '../../../analysis/study/study.ts';
import { loadScenario } from '../../../shared/scenario/built-in.ts';
import { formatScenario, readScenarioFile } from '../../../shared/scenario/file.ts';
import { scratch } from '../../importer/fixtures.ts';

const path = scratch();
const NAME = 'Café – 5 €';
afterEach(() => vi.restoreAllMocks());

function inWindows1252(name: string, text: string): string {
  const file = path(name);
  writeFileSync(file, text.replaceAll('€', '\x80').replaceAll('–', '\x96'), 'latin1');
  return file;
}

test('scenario and study files in a Windows code page are read, with a warning', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const scenario = { ...loadScenario('small'), name: NAME };
  expect(readScenarioFile(inWindows1252('town.json', formatScenario(scenario)))).toEqual(scenario);
  expect(readStudy(inWindows1252('study.yaml', `name: ${NAME}\r\ngrid: {avShare: [0]}`)).study.name).toBe(NAME);
  expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringMatching(/is read as windows-1252/)]));
});

test('a binary file is refused as no text', () => {
  expect(() => readScenarioFile(inWindows1252('run.db', 'SQLite format 3\0\x10\0\xff'))).toThrow(/is not text/);
});

test('a fault in the JSON is given its line, in a message of one line', () => {
  const file = inWindows1252('town.json', '{\n  "version": 1,\n  "name": NaN,\n  "currency": "EUR"\n}');
  expect(() => readScenarioFile(file)).toThrow(/^[^\n]*not valid JSON on line 3[^\n]*$/);
});
