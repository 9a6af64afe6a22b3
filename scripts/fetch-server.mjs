// Takes nats-server from Debian's or Ubuntu's own package, which apt checks against the archive's signature. It needs
// no root and installs nothing. As a command: node scripts/fetch-server.mjs DEBIAN_SUITE FILE
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const TIMEOUT_MS = 180_000;

/**
 * @param {string} target Where the program goes.
 * @param {string} [suite] A release of Debian. The default is the machine's own sources.
 * @returns {string | null} Why it failed, or null.
 */
export function fetchServer(target, suite) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'mixfleet-setup-'));
  /** @param {string} command @param {string[]} args @returns {string | null} */
  const attempt = (command, args) => {
    const { status, error, stderr } = spawnSync(command, args, { cwd: folder, encoding: 'utf8', timeout: TIMEOUT_MS });
    if (error) return 'code' in error && error.code === 'ENOENT' ? `this machine has no ${command}` : error.message;
    return status === 0 ? null : `${command} said "${stderr.trim().split('\n').pop()}"`;
  };
  try {
    for (const part of ['lists/partial', 'cache/archives/partial'])
      fs.mkdirSync(join(folder, part), { recursive: true });
    const settings = [`Dir::State::lists "${folder}/lists";`, `Dir::Cache "${folder}/cache";`];
    // The machine's hooks would tidy the machine's own cache.
    settings.push('#clear APT::Update::Post-Invoke;', '#clear APT::Update::Post-Invoke-Success;');
    if (suite) {
      fs.writeFileSync(
        join(folder, 'sources.list'),
        `deb [signed-by=${KEYRING}] http://deb.debian.org/debian ${suite} main\n`,
      );
      settings.push(
        `Dir::Etc::SourceList "${folder}/sources.list";`,
        'Dir::Etc::SourceParts "-";',
        'Dir::State::status "/dev/null";',
      );
    }
    fs.writeFileSync(join(folder, 'apt.conf'), settings.join('\n'));
    // One source that is out of reach fails the update, though the others may have the package.
    const stale = attempt('apt-get', ['-c', 'apt.conf', 'update']);
    const missing = attempt('apt-get', ['-c', 'apt.conf', 'download', 'nats-server']);
    if (missing) return stale ?? missing;
    const archive = fs.readdirSync(folder).find((name) => name.endsWith('.deb')) ?? '';
    const program = join(folder, 'root', 'usr', 'sbin', 'nats-server');
    const broken = attempt('dpkg', ['-x', archive, 'root']) ?? attempt(program, ['--version']);
    if (broken) return broken;
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.copyFileSync(program, `${target}.tmp`);
    fs.renameSync(`${target}.tmp`, target);
    return null;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [suite, target] = process.argv.slice(2);
  const why = fetchServer(target, suite);
  if (why) console.error(`error: Cannot fetch the nats-server of Debian ${suite}: ${why}.`);
  process.exitCode = why ? 1 : 0;
}
