import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { z } from 'zod';
import { TOOLS } from './paths.ts';

const readOnly = z.boolean().default(false);
const seconds = z
  .string()
  .regex(/^\d+s$/)
  .transform((text) => Number.parseInt(text, 10));

const mountSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('volume'),
    source: z.string(),
    target: z.string(),
    read_only: readOnly,
    volume: z.strictObject({}).optional(),
  }),
  z.strictObject({
    type: z.literal('bind'),
    source: z.string(),
    target: z.string(),
    read_only: readOnly,
    bind: z.strictObject({}).optional(),
  }),
]);

/** The keys and values that the stand-in knows. Any other is an error. */
const serviceSchema = z.strictObject({
  image: z.string(),
  build: z.strictObject({ context: z.string(), dockerfile: z.string() }).optional(),
  pull_policy: z.enum(['never', 'build']).optional(),
  entrypoint: z.null(),
  command: z.array(z.string()),
  environment: z.record(z.string(), z.string()).default({}),
  user: z.string().optional(),
  init: z.boolean().optional(),
  read_only: readOnly,
  tmpfs: z.array(z.string()).default([]),
  volumes: z.array(mountSchema).default([]),
  cap_drop: z.tuple([z.literal('ALL')]).optional(),
  security_opt: z.tuple([z.literal('no-new-privileges:true')]).optional(),
  network_mode: z.literal('none').optional(),
  networks: z.strictObject({ default: z.null() }).optional(),
  ports: z
    .array(
      z.strictObject({
        mode: z.literal('ingress'),
        protocol: z.literal('tcp'),
        host_ip: z.literal('127.0.0.1'),
        published: z.string(),
        target: z.number(),
      }),
    )
    .default([]),
  depends_on: z
    .record(
      z.string(),
      z.strictObject({
        condition: z.enum(['service_healthy', 'service_completed_successfully']),
        required: z.literal(true),
      }),
    )
    .default({}),
  healthcheck: z
    .strictObject({
      test: z.tuple([z.literal('CMD')], z.string()),
      interval: seconds,
      timeout: seconds,
      start_period: seconds,
    })
    .optional(),
  restart: z.string().optional(),
  logging: z.unknown().optional(),
});

const projectSchema = z.object({
  name: z.string(),
  services: z.record(z.string(), serviceSchema),
  volumes: z.record(z.string(), z.strictObject({ name: z.string() })),
});

export type Mount = z.infer<typeof mountSchema>;
export type Service = z.infer<typeof serviceSchema>;
export type Project = z.infer<typeof projectSchema>;

export const NOT_ENACTED = [
  'restart: nothing starts a container again but "start" and "up".',
  'logging: a log is a plain file, and is never cut.',
  'init: every container has the first process of bubblewrap, and signals go straight to its command.',
  'healthcheck: it runs only while "up" waits for it, and more often than its interval says.',
];

/** Docker's own Compose reads the files, .env and the variables, and merges them. For that it needs no engine. */
export function readProject(files: readonly string[]): Project {
  const args = [...files.flatMap((file) => ['--file', file]), 'config', '--format', 'json'];
  const { status, stdout } = spawnSync(join(TOOLS, 'docker-compose'), args, { stdio: ['ignore', 'pipe', 'inherit'] });
  if (status !== 0) throw new Error('Compose refuses these files; see above.');
  const { data, error } = projectSchema.safeParse(JSON.parse(stdout.toString()));
  if (data) return data;
  throw new Error(`.ci/image cannot enact this. Add it to .ci/engine/compose-file.ts.\n${z.prettifyError(error)}`);
}
