import { DockerfileParser, Env, From, type Instruction, JSONInstruction, ModifiableInstruction } from 'dockerfile-ast';

export type Action =
  | { readonly kind: 'FROM'; readonly image: string; readonly stage: string | null }
  | { readonly kind: 'COPY'; readonly from?: string; readonly sources: readonly string[]; readonly target: string }
  | { readonly kind: 'RUN' | 'ENTRYPOINT' | 'CMD'; readonly command: readonly string[] }
  | { readonly kind: 'ENV'; readonly variables: Readonly<Record<string, string>> }
  | { readonly kind: 'WORKDIR' | 'USER'; readonly value: string };

export interface Line {
  readonly number: number;
  readonly text: string;
  readonly action: Action;
}

/** A Dockerfile's instructions. One that would not be enacted as Docker does it is an error. */
export function parseDockerfile(source: string): Line[] {
  const dockerfile = DockerfileParser.parse(source);
  if (dockerfile.getDirectives().length > 0) throw unknown('Dockerfile:1', 'a parser directive');
  return dockerfile.getInstructions().map((instruction) => {
    const number = instruction.getRange().start.line + 1;
    return { number, text: instruction.getTextContent(), action: actionOf(instruction, `Dockerfile:${number}`) };
  });
}

function unknown(where: string, what: string): Error {
  return new Error(`${where}: .ci/image cannot enact ${what}. Do without it, or add it to .ci/engine/dockerfile.ts.`);
}

function actionOf(instruction: Instruction, where: string): Action {
  const kind = instruction.getKeyword();
  const text = instruction.getArgumentsContent() ?? '';
  const flags = instruction instanceof ModifiableInstruction ? instruction.getFlags() : [];
  const strange = flags.find((flag) => kind !== 'COPY' || flag.getName() !== 'from');
  if (strange) throw unknown(where, `${kind} --${strange.getName()}`);
  if (text.includes('<<')) throw unknown(where, 'a here-document');
  if (kind === 'RUN' || kind === 'ENTRYPOINT' || kind === 'CMD') {
    const isList = instruction instanceof JSONInstruction ? instruction.getClosingBracket() : /^\[\s*"/.test(text);
    return { kind, command: isList ? JSON.parse(text) : ['/bin/sh', '-c', text] };
  }
  if (text.includes('$')) throw unknown(where, `a variable in ${kind}`);
  if (instruction instanceof Env) {
    const pairs = instruction.getProperties().map((property) => [property.getName(), property.getValue() ?? '']);
    return { kind: 'ENV', variables: Object.fromEntries(pairs) };
  }
  if (instruction instanceof From) {
    return { kind: 'FROM', image: instruction.getImage() ?? '', stage: instruction.getBuildStage() };
  }
  if (kind === 'WORKDIR' || kind === 'USER') return { kind, value: text };
  if (kind !== 'COPY') throw unknown(where, kind);
  if (/[*?["']/.test(text)) throw unknown(where, 'patterns or quotes in COPY');
  const paths = instruction.getArguments().map((argument) => argument.getValue());
  const [sources, target] = [paths.slice(0, -1), paths[paths.length - 1]];
  if (sources.length > 1 && !/(^\.|\/)$/.test(target)) throw new Error(`${where}: End the target of this COPY with /.`);
  return { kind, from: flags[0]?.getValue() ?? undefined, sources, target };
}
