// `npm install --global git+URL` clones into npm's cache, runs a nested install there, packs the clone and deletes it.
// npm 10 and 11 pass --global on to the nested install, which then replaces the folder being installed with a link to that
// clone. The command would end well and leave a link to nothing.
// That folder is still empty only because package.json bundles one small dependency: npm unpacks such a package first.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env } = process;

/** Puts a real folder back where npm is about to unpack the package that is cloned in `root`. */
export function mendGlobalLink(root) {
  const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
  if (!isGlobal || !/[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(root)) return;
  // The outer npm runs `prepare` again before it packs, so the nested one has nothing to do.
  if (env._PACOTE_NO_PREPARE_ !== undefined) process.exit();
  try {
    const modules = execFileSync(process.execPath, [env.npm_execpath, 'root', '--global']);
    const installed = join(String(modules).trim(), 'drivescore');
    if (!existsSync(installed) || realpathSync(installed) !== realpathSync(root)) return;
    unlinkSync(installed);
    mkdirSync(installed);
  } catch (error) {
    console.error(`${error.message}\nInstall with: npm install --global --install-links URL`);
    process.exit(1);
  }
}
