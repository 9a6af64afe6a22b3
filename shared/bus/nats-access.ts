import { fileNamedBy, secretFrom } from '../environment.ts';
import { InputError } from '../errors.ts';

/** Starts the token of a server that a command started for itself. The environment describes some other server. */
export const PRIVATE_TOKEN_PREFIX = 'private-';

export interface NatsAccess {
  readonly host: string;
  readonly login: { token?: string; user?: string; pass?: string };
  /** The content of a credentials file. */
  readonly creds?: string;
  /** Present when the connection must be encrypted. */
  readonly tls?: { ca?: string; cert?: string; key?: string };
}

/** How to reach `nats://[token@ or user:password@]host:port`. What the address leaves out comes from the environment. */
export function natsAccess(address: string, env: NodeJS.ProcessEnv = process.env): NatsAccess {
  const { host, protocol, user, pass } = parseAddress(address);
  if (!pass && user.startsWith(PRIVATE_TOKEN_PREFIX)) return { host, login: { token: user } };
  const [ca, cert, key] = ['NATS_CA', 'NATS_CERT', 'NATS_KEY'].map((name) => fileNamedBy(name, env));
  if (!cert !== !key) throw new InputError('NATS_CERT and NATS_KEY go together. Set both, or neither.');
  const tls = protocol === 'tls:' || ca || cert ? { ...(ca && { ca }), ...(cert && { cert, key }) } : undefined;
  if (user) return { host, tls, login: pass ? { user, pass } : { token: user } };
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
  return { host, tls, login, creds };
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
