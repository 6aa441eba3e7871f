import { execFileSync } from 'node:child_process';

/** The command-line tests run the real bundle, so it is built first. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js', '--cli-only'], { stdio: 'inherit' });
}
