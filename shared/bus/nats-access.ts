import { fileNamedBy, secretFrom } from '../environment.ts';
import { InputError } from '../errors.ts';

/** Starts the token of a server that a command started for itself. The environment describes some other server. */
export const PRIVATE_TOKEN_PREFIX = 'private-';

export interface NatsAccess {
  readonly hosts: string[];
  readonly login: { token?: string; user?: string; pass?: string };
  /** The content of a credentials file. */
  readonly creds?: string;
  /** Present when the connection must be encrypted. */
  readonly tls?: { ca?: string; cert?: string; key?: string };
}

/**
 * How to reach `nats://[token@ or user:password@]host:port`, or any of a cluster's nodes with commas between them. What
 * the address leaves out comes from the environment.
 */
export function natsAccess(address: string, env: NodeJS.ProcessEnv = process.env): NatsAccess {
  const nodes = nodesOf(address).map(parseAddress);
  const hosts = nodes.map(({ host }) => host);
  const { user, pass } = nodes.find((node) => node.user) ?? nodes[0];
  if (nodes.some((node) => node.user && (node.user !== user || node.pass !== pass))) {
    throw new InputError('The NATS addresses hold different credentials. Give them once, in the first address.');
  }
  if (!pass && user.startsWith(PRIVATE_TOKEN_PREFIX)) return { hosts, login: { token: user } };
  const [ca, cert, key] = ['NATS_CA', 'NATS_CERT', 'NATS_KEY'].map((name) => fileNamedBy(name, env));
  if (!cert !== !key) throw new InputError('NATS_CERT and NATS_KEY go together. Set both, or neither.');
  const encrypted = ca || cert || nodes.some(({ protocol }) => protocol === 'tls:');
  const tls = encrypted ? { ...(ca && { ca }), ...(cert && { cert, key }) } : undefined;
  if (user) return { hosts, tls, login: pass ? { user, pass } : { token: user } };
  const login = {
    token: secretFrom('NATS_TOKEN', env),
    user: secretFrom('NATS_USER', env),
    pass: secretFrom('NATS_PASSWORD', env),
  };
  if (!login.user !== !login.pass)
    throw new InputError('NATS_USER and NATS_PASSWORD go together. Set both, or neither.');
  const creds = fileNamedBy('NATS_CREDS', env);
  if ([login.token, login.user, creds].filter(Boolean).length > 1) {
    throw new InputError('Set only one of NATS_TOKEN, NATS_USER and NATS_CREDS.');
  }
  return { hosts, tls, login, creds };
}

/** A comma before a node's "@" is part of its password. */
function nodesOf(address: string): string[] {
  return address.trim().split(/\s*,\s*(?=\w+:\/\/|[^@]*$)/);
}

function parseAddress(address: string): { host: string; protocol: string; user: string; pass: string } {
  try {
    const { host, protocol, username, password } = new URL(address.includes('://') ? address : `nats://${address}`);
    if (host && ['nats:', 'tls:'].includes(protocol)) {
      return { host, protocol, user: decodeURIComponent(username), pass: decodeURIComponent(password) };
    }
  } catch {
    // The address may hold a password, so it is not repeated.
  }
  throw new InputError('The NATS address is not valid. Write it like nats://127.0.0.1:4222.');
}
