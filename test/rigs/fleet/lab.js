// Real sshd instances on loopback, with keys, known hosts and configuration of their own. bench/fleet.js uses them too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function makeKey(path) {
  execaSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
  return readFileSync(`${path}.pub`, 'utf8');
}

export class Lab {
  #servers = [];

  /** `directory` must have a short, plain path: it holds ssh's sockets. */
  constructor(directory) {
    this.directory = directory;
    this.knownHosts = join(directory, 'known_hosts');
    this.sshConfig = join(directory, 'ssh_config');
    this.sockets = join(directory, 's');
    mkdirSync(this.sockets);
    makeKey(join(directory, 'key'));
    writeFileSync(this.knownHosts, '');
    writeFileSync(
      this.sshConfig,
      `IdentityFile ${directory}/key\nIdentitiesOnly yes\nIdentityAgent none\n` +
        `UserKnownHostsFile ${this.knownHosts}\nGlobalKnownHostsFile none\n`,
    );
    // It turns host key checking off, as many labs' files do, and drivescore must turn it on again.
    writeFileSync(join(directory, 'ansible.cfg'), '[defaults]\nhost_key_checking = False\n');
    /** For the controller. */
    this.env = { ANSIBLE_CONFIG: join(directory, 'ansible.cfg'), ANSIBLE_HOME: join(directory, 'ansible') };
    // Started by root, sshd insists on this empty directory, which its service would make.
    if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true });
  }

  async addServer({ known = true } = {}) {
    const port = await freePort();
    const home = join(this.directory, String(port));
    mkdirSync(home);
    const hostKey = makeKey(join(home, 'host_key'));
    if (known) writeFileSync(this.knownHosts, `[127.0.0.1]:${port} ${hostKey}`, { flag: 'a' });
    const settings = [
      `ListenAddress 127.0.0.1:${port}`,
      `HostKey ${home}/host_key`,
      `AuthorizedKeysFile ${this.directory}/key.pub`,
      `SetEnv HOME=${home} TMPDIR=${home}`,
      ...['PidFile none', 'StrictModes no', 'UsePAM no', 'PasswordAuthentication no', 'PermitUserRC no'],
      ...['MaxStartups 100', 'Subsystem sftp internal-sftp'],
    ];
    writeFileSync(join(home, 'sshd_config'), `${settings.join('\n')}\n`);
    const server = { port, home };
    this.#servers.push(server);
    await this.start(server);
    return server;
  }

  async start(server) {
    const args = ['-D', '-e', '-f', join(server.home, 'sshd_config')];
    server.process = spawn('/usr/sbin/sshd', args, { stdio: ['ignore', 'ignore', 'pipe'] });
    let said = '';
    await new Promise((resolve, reject) => {
      server.process.stderr.on('data', (chunk) => /Server listening/.test((said += chunk)) && resolve());
      server.process.on('exit', () => reject(new Error(`sshd ended: ${said}`)));
    });
  }

  /** Sends a command to each connection that ssh keeps open to a server. */
  control(command, { port }) {
    return readdirSync(this.sockets)
      .filter((name) => name.startsWith(`${port}-`))
      .map((name) => {
        const args = ['-F', this.sshConfig, '-S', join(this.sockets, name), '-O', command, '127.0.0.1'];
        return execaSync('ssh', args, { reject: false }).stderr;
      });
  }

  /** Ends the server and its open connections. */
  async stop(server) {
    this.control('exit', server);
    const { process: sshd } = server;
    server.process = undefined;
    if (sshd?.kill()) await once(sshd, 'exit');
  }

  async close() {
    for (const server of this.#servers) await this.stop(server);
  }

  /** The inventory's variables for a host on this server. Hosts that differ in `connection` share no connection. */
  variables({ port, home }, connection = 0) {
    return {
      ansible_host: '127.0.0.1',
      ansible_port: port,
      ansible_user: userInfo().username,
      ansible_ssh_common_args: `-F ${this.sshConfig}`,
      ansible_ssh_args: `-o ControlMaster=auto -o ControlPersist=10m -o ControlPath=${this.sockets}/${port}-${connection}`,
      ansible_python_interpreter: '/usr/bin/python3',
      ansible_remote_tmp: join(home, 'ansible'),
      drivescore_node: process.execPath,
    };
  }
}
