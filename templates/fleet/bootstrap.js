// Runs on a host, from standard input, where drivescore may not be yet. It unpacks the bundles that src/fleet/bundle.ts
// made, and hands the question to the package. It must parse on old versions of Node, to say that they are too old.
/* global REQUEST_BASE64 */
const request = JSON.parse(Buffer.from(REQUEST_BASE64, 'base64').toString());

async function bootstrap() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    throw new Error(`Its Node is ${process.version}. Install 20.19 or later, or set drivescore_node to one.`);
  const [crypto, fs, os, path, url, zlib] = await Promise.all(
    ['crypto', 'fs', 'os', 'path', 'url', 'zlib'].map((name) => import(`node:${name}`)),
  );
  const home = path.resolve(
    request.home
      ? request.home.replace(/^~(?=\/|$)/, os.homedir)
      : path.join(os.homedir(), 'drivescore-fleet'),
  );
  const rackOf = (id) => path.join(home, 'runs', id, request.directoryName);
  const markerOf = (id) => path.join(rackOf(id), '.package');

  function unpack(archive, name) {
    const bytes = zlib.gunzipSync(fs.readFileSync(archive));
    if (!crypto.createHash('sha256').update(bytes).digest('hex').startsWith(name.split('-')[1]))
      throw new Error(`${name} was damaged on its way. Try again.`);
    const partial = fs.mkdtempSync(path.join(home, '.partial-'));
    try {
      let offset = bytes.indexOf('\n') + 1;
      for (const [file, size, mode] of JSON.parse(bytes.toString('utf8', 0, offset))) {
        fs.mkdirSync(path.dirname(path.join(partial, file)), { recursive: true });
        fs.writeFileSync(path.join(partial, file), bytes.subarray(offset, (offset += size)), { mode });
      }
      fs.renameSync(partial, path.join(home, name));
    } catch (error) {
      fs.rmSync(partial, { recursive: true, force: true });
      // Hosts may share a home directory, and another was first.
      if (!fs.existsSync(path.join(home, name))) throw error;
    }
  }

  if (request.question.kind === 'list') {
    const ids = fs.existsSync(path.join(home, 'runs')) ? fs.readdirSync(path.join(home, 'runs')) : [];
    const own = ids.filter((id) => fs.existsSync(markerOf(id)));
    return own.map((id) => ({ id, startedMs: fs.statSync(markerOf(id)).mtimeMs }));
  }

  const [uploads] = process.argv.slice(2);
  const lacking = request.bundles.filter((name) => !fs.existsSync(path.join(home, name)));
  if (uploads) {
    try {
      for (const name of lacking) unpack(path.join(uploads, name), name);
    } finally {
      fs.rmSync(uploads, { recursive: true, force: true });
    }
  } else if (lacking.length > 0) {
    fs.mkdirSync(home, { recursive: true });
    // Not below `home`: Ansible would expand a $NAME in that path.
    console.log(
      ['drivescore-lacks', fs.mkdtempSync(path.join(os.tmpdir(), 'drivescore-upload-')), ...lacking].join(
        '\n',
      ),
    );
    return undefined;
  }

  const marker = markerOf(request.id);
  const packageName = fs.existsSync(marker) ? fs.readFileSync(marker, 'utf8') : request.bundles[0];
  if (!packageName) return null;
  const native = `@koromix/koffi-${process.platform}-${process.arch}`;
  if (!fs.existsSync(path.join(home, packageName, 'node_modules', native)))
    throw new Error(
      `It needs ${native}, which the controller's drivescore lacks. Use a controller of the host's kind.`,
    );
  const entry = path.join(home, packageName, 'dist/src/fleet/host/answer.js');
  const { answer } = await import(url.pathToFileURL(entry).href);
  return answer(request.question, { home, packageName, directory: rackOf(request.id) });
}

function reply(envelope) {
  // In ASCII, whatever the host's locale.
  const text = JSON.stringify(envelope).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  process.stdout.write(`\ndrivescore-answer ${text}\n`, () => process.exit(0));
}

bootstrap().then(
  (answer) => answer === undefined || reply({ answer }),
  (error) =>
    reply({ problem: { kind: error.exitStatus === 2 ? 'refused' : 'failed', message: error.message } }),
);
