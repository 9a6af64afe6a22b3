import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { Hono } from 'hono';
import * as z from 'zod';
import { measuresSchema } from '../../shared/protocol/measures.ts';
import { SETTING_KEYS, SETTINGS, settingsSchema } from '../../shared/scenario/settings.ts';

const FILE_TYPES = {
  'index.html': 'text/html; charset=utf-8',
  'main.js': 'text/javascript; charset=utf-8',
  'main.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
  'inter-latin-wght-normal.woff2': 'font/woff2',
  'licences.txt': 'text/plain; charset=utf-8',
};

const HEADERS = {
  'content-security-policy': [
    ...['script', 'style', 'img', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
    ...['default-src', 'base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-cache',
};

/** Serves the built page, and the definitions of settings and measures that it shows. */
export function pageRoutes(): Hono {
  const routes = new Hono();
  for (const [name, type] of Object.entries(FILE_TYPES)) {
    routes.get(name === 'index.html' ? '/' : `/${name}`, async (context) => {
      const content = await readFile(createRequire(import.meta.url).resolve(`#page/${name}`));
      return context.body(new Uint8Array(content), 200, { ...HEADERS, 'content-type': type });
    });
  }
  return routes.get('/glossary.json', (context) =>
    context.json({ settings: settingDefinitions(), measures: z.toJSONSchema(measuresSchema).properties }),
  );
}

/** Each setting's JSON Schema, with what the page's forms and captions need beside it. */
function settingDefinitions(): Record<string, object> {
  const schemas = z.toJSONSchema(settingsSchema).properties as Record<string, object>;
  const definitions = SETTING_KEYS.map((key) => {
    const { group, label, unit, scope, traits } = SETTINGS[key];
    return [key, { ...schemas[key], group, label, unit, scope, traits }];
  });
  return Object.fromEntries(definitions);
}
