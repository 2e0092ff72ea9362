import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadRcp } from '../../../src/recipe/rcp/load.js';
import { packagePath } from '../../../src/system/package.js';
import { hasTools } from '../../support/needs.js';
import { READS, recordRcp } from '../../support/perl-recipe.js';
import { SAVED_AS, writeFiles } from '../../support/recipe-files.js';
import { recordSteps } from '../../support/recording-host.js';

const named = (description) => `test( ${READS}, description => ${description} );\n`;
const descriptions = ({ steps }) => steps.map(({ description }) => description);

test('without Perl the message says what to install', async () => {
  vi.stubEnv('PATH', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(recordRcp('purge();')).rejects.toThrow(/a\.rcp is a Perl recipe, and perl is not installed/);
});

test('our Perl uses only modules of perl-base', () => {
  const source = ['bridge.pl', 'sizes.pl', 'matrix.rpm', 'stress.rpm']
    .map((name) => readFileSync(packagePath('recipes', 'perl', name), 'utf8'))
    .join('\n');
  const used = new Set([...source.matchAll(/^\s*(?:use|require) ([\w:]+)/gm)].map(([, name]) => name));
  expect([...used].sort()).toEqual([
    'File::Basename',
    'File::Spec',
    'POSIX',
    'constant',
    'feature',
    'strict',
    'warnings',
  ]);
});

describe.skipIf(!hasTools('perl'))('a .rcp file', () => {
  test('includes are found as StorScore finds them, in any letter case, and may redefine subs', async () => {
    const workload = (name) => `sub work($) { ${named(`"${name} $_[0]"`)} }\nwork( 1 );\n`;
    const recorded = await recordRcp({
      'recipes/SIT/a.rcp': String.raw`include '..\up.rcp'; include 'recipes\SIT\Beside.RCP'; include 'shared.rpm'; include 'matrix.rpm'; require 'more.pl'; more();`,
      'recipes/up.rcp': workload('up'),
      'recipes/SIT/beside.rcp': workload('beside'),
      'recipes/lib/shared.rpm': workload('lib'),
      'recipes/lib/matrix.rpm': named(`'their own matrix'`),
      'recipes/lib/more.pl': `sub more { ${named(`'required'`)} } 1;`,
    });
    expect(descriptions(recorded)).toEqual(['up 1', 'beside 1', 'lib 1', 'their own matrix', 'required']);
    expect(recorded.files).toEqual(['a.rcp', 'up.rcp', 'beside.rcp', 'shared.rpm', 'matrix.rpm', 'more.pl']);
    expect(recorded.warnings).toEqual([]);
  });

  test('print, a child process and changed separators do not disturb the steps', async () => {
    const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => stderr.mockRestore());
    const source = String.raw`print qq(["step"]\e[2J\n); system $^X, '-e', 'print 1; <STDIN>'; $/ = undef; $\ = $, = '!'; <STDIN>;`;
    expect(descriptions(await recordRcp(source + named(`'x'`)))).toEqual(['x']);
    expect(stderr).not.toHaveBeenCalled();
    expect(descriptions(await recordRcp(source + named(`'x'`), { pass: 'run' }))).toEqual(['x']);
    await vi.waitFor(() => expect(stderr.mock.calls.join('')).toContain('["step"]\\x1b[2J\n'));
  });

  test.each(SAVED_AS)('saved with %s gives the same steps', async (_, save) => {
    const recorded = await recordRcp({
      'my größe/ré cipe.rcp': save(`# Größe\n${named(`'Größe "1" \\\\'`)}`),
    });
    expect(recorded.steps).toMatchObject([{ description: 'Größe "1" \\', at: 'ré cipe.rcp:2' }]);
  });

  test('a missing comma between two keys is mended, with a warning', async () => {
    const recorded = await recordRcp(`test(\n  description => "Two lines"  # why\n\n  ${READS},\n);`);
    expect(descriptions(recorded)).toEqual(['Two lines']);
    expect(recorded.warnings).toEqual([expect.stringMatching(/^a\.rcp:2: a comma is missing/)]);
  });

  test('text that only looks like a missing comma is left alone', async () => {
    const recorded = await recordRcp(`my $text = <<'END';\na => 1\nb => 2\nEND\n${named('$text')}`);
    expect(recorded).toMatchObject({ steps: [{ description: 'a => 1\nb => 2' }], warnings: [] });
  });

  test("Perl's warnings reach the plan, and its sleep does not delay it", async () => {
    const { warnings } = await recordRcp(`sleep 3600;\nmy %r = ${named(`'x'`)}my $half = $r{'MB/s'} / 2;`);
    expect(warnings).toEqual([expect.stringMatching(/^a\.rcp:3: Use of uninitialized value .*MB\/s/)]);
  });

  test.each([
    ['purge( 1 2 ); purge();', /a\.rcp:2: syntax error, near "1 2"/],
    ['die "no such drive";', /a\.rcp:2: no such drive\.$/],
    ['die "no line\\n";', /a\.rcp: no line$/],
    ['idle( $secnods );', /a\.rcp:2: Global symbol "\$secnods"/],
    ['prge();', /a\.rcp:2: Undefined subroutine .* Did you mean "purge"/],
    ['do_matrix();', /Put include 'matrix\.rpm'; before it/],
    ['$target->is_fast;', /a\.rcp:2: Can't locate object method "is_fast"/],
    ['idle( “5” );', /a\.rcp:2: .*typographic quote/],
    [`include 'absent.rcp';`, /a\.rcp:2: cannot find "absent\.rcp"/],
    [`include 'broken.rcp';`, /broken\.rcp:3: Illegal division by zero/],
    [`include 'a.rcp';`, /a\.rcp:2: includes are nested more than 16 deep/],
    ['sub again { again() } again();', /a\.rcp:2: Deep recursion/],
    ['exit 3;', /perl ended before the recipe did \(3\)/],
  ])('%s is an error with its place', async (line, message) => {
    const files = { 'a.rcp': `# first line\n${line}\n`, 'broken.rcp': '\nmy $zero = 0;\nidle( 1 / $zero );' };
    await expect(recordRcp(files)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  test.each(['1 while 1;', 'while (1) { warn "again"; print "again" }'])(
    '%s is refused in the plan pass',
    async (loop) => {
      const program = loadRcp(writeFiles({ 'a.rcp': `purge();\n${loop}` }), 0.5);
      await expect(recordSteps(program)).rejects.toThrow(/made no further step for 0\.5 s/);
    },
  );
});
