import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { standInFor } from '../../.ci/engine/base-images.ts';
import { parseDockerfile } from '../../.ci/engine/dockerfile.ts';

test('each base image of the Dockerfile has a stand-in, and the manual names it', () => {
  const bases = parseDockerfile(readFileSync('Dockerfile', 'utf8')).flatMap(({ action }) =>
    action.kind === 'FROM' ? action.image : [],
  );
  expect(bases).toHaveLength(2);
  for (const image of bases) {
    expect(standInFor(image).description).toContain(`Node ${Number.parseInt(image.split(':')[1], 10)}`);
    expect(readFileSync('docs/deploy.md', 'utf8')).toContain(`| \`FROM ${image}\` |`);
  }
  expect(() => standInFor('node:22-alpine')).toThrow(/no stand-in for the image node:22-alpine/);
});

test('both forms of a command are read as Docker reads them', () => {
  const lines = parseDockerfile('FROM a\nRUN [ -f x ] && \\\n  echo "$HOME"\nRUN ["echo", "a b"]\nCMD ["--help"]');
  expect(lines.slice(1).map(({ number, action }) => [number, action.command])).toEqual([
    [2, ['/bin/sh', '-c', expect.stringMatching(/^\[ -f x \] && +echo "\$HOME"$/)]],
    [4, ['echo', 'a b']],
    [5, ['--help']],
  ]);
});

test.each([
  ['ADD a /a', 'ADD'],
  ['ARG VERSION=1', 'ARG'],
  ['HEALTHCHECK NONE', 'HEALTHCHECK'],
  ['CPOY a /a', 'CPOY'],
  ['COPY --chown=node a /a', 'COPY --chown'],
  ['COPY *.json /a/', 'patterns or quotes in COPY'],
  ['RUN --mount=type=cache,target=/a true', 'RUN --mount'],
  ['RUN <<END\ntrue\nEND', 'a here-document'],
  ['WORKDIR $HOME', 'a variable in WORKDIR'],
])('%j is a failure, as it would not be enacted', (line, what) => {
  expect(() => parseDockerfile(`FROM a\n${line}`)).toThrow(`Dockerfile:2: .ci/image cannot enact ${what}.`);
});
