// Writes the pages, JSON Schemas and Python types that follow from the zod schemas. --check only says which are stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { studySchema } from '../analysis/study/study.ts';
import { PACKAGE_ROOT } from '../runtime/package-root.ts';
import { problemSchema } from '../services/controller/planning/problem-file.ts';
import { measuresSchema } from '../shared/protocol/measures.ts';
import { scenarioSchema } from '../shared/scenario/consistency.ts';
import { SETTING_GROUPS } from '../shared/scenario/setting.ts';
import { SETTING_KEYS, SETTINGS } from '../shared/scenario/settings.ts';
import { jsonSchema, table, withBlock } from './docs-format.ts';
import { protocolReference, protocolSchemas } from './docs-protocol.ts';
import { pythonTypes } from './python-types.ts';

const inDocs = (name: string): string => join(PACKAGE_ROOT, 'docs', name);

function settingsTables(): string {
  const sections = SETTING_GROUPS.map((group) => {
    const rows = SETTING_KEYS.filter((key) => SETTINGS[key].group === group).map((key) => {
      const { schema, default: value } = SETTINGS[key];
      const choices = schema instanceof z.ZodEnum ? ` One of ${schema.options.map((x) => `\`${x}\``).join(', ')}.` : '';
      return [`\`${key}\``, value === undefined ? '' : `\`${JSON.stringify(value)}\``, schema.description + choices];
    });
    return `### ${group}\n\n${table(['setting', 'default', 'meaning'], rows)}`;
  });
  return sections.join('\n\n');
}

function measuresTable(): string {
  const rows = Object.entries(measuresSchema.shape).map(([key, schema]) => [`\`${key}\``, `${schema.description}`]);
  return table(['measure', 'definition'], rows);
}

const files: Record<string, string> = {
  '../python/src/mixfleet/turns.py': pythonTypes(),
  'schemas/scenario.json': jsonSchema(scenarioSchema),
  'schemas/planning-problem.json': jsonSchema(problemSchema),
  'schemas/study.json': jsonSchema(studySchema),
  'scenarios.md': withBlock(inDocs('scenarios.md'), settingsTables()),
  'protocol.md': withBlock(inDocs('protocol.md'), protocolReference()),
  ...protocolSchemas(),
  'model.md': withBlock(inDocs('model.md'), measuresTable()),
};

for (const [name, content] of Object.entries(files)) {
  const path = inDocs(name);
  if (existsSync(path) && readFileSync(path, 'utf8') === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`${join('docs', name)} is out of date. Run "npm run format".`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
