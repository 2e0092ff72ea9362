# Runs a .rcp recipe for drivescore, and sends it each step. Only modules from perl-base may be used here.
#
# A request is one line of JSON. A reply is one line of hexadecimal fields, each ended by a comma.
# drivescore reads and decodes every recipe file; when a step fails, it ends this process instead of replying.
package Drivescore::Bridge;

use strict;
use warnings;

# First in the file, so that recipes see none of its lexical variables.
sub evaluate { eval shift; return $@ }

use File::Basename ();
use File::Spec;
use POSIX ();

our $has_compiled;
our $include_depth = 0;
our $held_warnings;

my $own_directory = File::Basename::dirname(__FILE__);
my ( $requests, $replies );

# The recipe, and whatever it starts, must not be able to print into the conversation.
sub take_standard_streams {
    open $requests, '>&', \*STDOUT or die "Cannot copy stdout: $!\n";
    open $replies,  '<&', \*STDIN  or die "Cannot copy stdin: $!\n";
    open STDOUT,    '>&', \*STDERR or die "Cannot redirect stdout: $!\n";
    open STDIN, '<', File::Spec->devnull or die "Cannot redirect stdin: $!\n";
    binmode $_ for $requests, $replies;
    $| = 1;
}

# Descriptor 3 closes when drivescore ends, even by SIGKILL. On Windows a job object does this instead.
sub end_with_drivescore {
    return if $^O eq 'MSWin32';
    open my $lifeline, '<&=', 3 or die "Cannot open descriptor 3: $!\n";
    my $child = fork // die "Cannot fork: $!\n";
    if ( $child == 0 ) {
        # Forked twice, so that a recipe's wait() does not wait for the watcher.
        POSIX::_exit(0) if fork;
        close $_ for $requests, $replies, \*STDOUT, \*STDERR;
        sysread $lifeline, my $byte, 1;
        kill KILL => 0;
    }
    waitpid $child, 0;
}

sub json_text {
    my $text = shift;
    return 'null' unless defined $text;
    return '{}' if ref $text;
    $text = "$text";
    utf8::decode($text) unless utf8::is_utf8($text);
    $text =~ s/(["\\\x00-\x1f])/sprintf '\\u%04x', ord $1/ge;
    utf8::encode($text);
    return qq("$text");
}

# The nearest line of the user's own: a mistake in do_matrix's arguments is not in matrix.rpm.
sub call_site {
    for ( my $level = 0; my ( undef, $file, $line ) = caller $level; $level++ ) {
        return ( $file, $line ) if index( $file, $own_directory ) != 0 && $file !~ /^\(eval/;
    }
    return ( undef, undef );
}

sub ask {
    my ( $verb, @arguments ) = @_;
    local ( $/, $\, $,, $. ) = ("\n");
    my $request = '[' . join( ',', map { json_text($_) } $verb, call_site(), @arguments ) . "]\n";
    while ( length $request ) {
        my $sent = syswrite( $requests, $request ) // POSIX::_exit(1);
        substr $request, 0, $sent, '';
    }
    my $reply = readline($replies) // POSIX::_exit(1);
    return map { pack 'H*', $_ } $reply =~ /([0-9a-f]*),/g;
}

sub tell_warning { $held_warnings ? push @$held_warnings, @_ : ask( 'warn', @_ ) }

# Gives whether the source compiled, and its error. Warnings wait until it has: a failure's are only noise.
sub attempt {
    my ( $path, $source ) = @_;
    local $has_compiled  = 0;
    local $held_warnings = [];
    my $error = evaluate( <<'HEADER' . qq(# line 1 "$path"\n) . $source );
package main;
use strict; no strict 'refs';
use warnings; no warnings qw(redefine prototype); use warnings FATAL => 'recursion';
use feature 'state';
our ( $target, $cmd_line, $self, $pretend, $verbose );
Drivescore::Bridge::compiled();
HEADER
    return ( $has_compiled, $error );
}

sub compiled {
    my @warnings = @$held_warnings;
    ( $has_compiled, $held_warnings ) = (1);
    tell_warning($_) for @warnings;
}

sub run_file {
    my ( $path, $source ) = @_;
    my ( $compiled, $error ) = attempt( $path, $source );
    if ( !$compiled && ( my ($mended) = ask( 'mend', $path ) ) ) {
        ( undef, $error ) = attempt( $path, $mended );
    }
    die $error if $error;
    return 1;
}

# An object with a method for each fact that drivescore gives.
sub facts {
    my ( $class, %facts ) = @_;
    no strict 'refs';
    for my $name ( keys %facts ) {
        my $value = length $facts{$name} ? $facts{$name} : undef;
        *{"${class}::$name"} = sub { $value };
    }
    return bless {}, $class;
}

sub install_vocabulary {
    no strict 'refs';
    no warnings 'once';
    for my $kind (qw( test purge initialize precondition idle bg_exec fg_exec bg_killall )) {
        *{"main::$kind"} = sub { my @results = ask( 'step', $kind, @_ ); wantarray ? @results : undef };
    }
    *main::include = sub {
        local $include_depth = $include_depth + 1;
        run_file( ask( 'include', shift, $include_depth ) );
    };
    $main::target   = facts( 'Target',      ask( 'facts', 'target' ) );
    $main::cmd_line = facts( 'CommandLine', ask( 'facts', 'cmd_line' ) );
    $main::self     = facts( 'Recipe',      ask( 'facts', 'self' ) );
    $main::pretend  = $main::cmd_line->pretend;
    $main::verbose  = $main::cmd_line->verbose;
    *CORE::GLOBAL::sleep = sub (;$) { $_[0] } if $main::pretend;
    require "$own_directory/sizes.pl";
}

take_standard_streams();
end_with_drivescore();
install_vocabulary();

my %system_directories = map { $_ => 1 } @INC;
push @INC, ask('library');
$SIG{__WARN__} = \&tell_warning;
eval { run_file( ask('recipe') ) } or ask( 'die', "$@" );

# Modules that the recipe loaded with `use` or `require` are part of it too.
for my $path ( sort grep { defined && !ref && -f } values %INC ) {
    ask( 'uses', $path ) unless grep { index( $path, "$_/" ) == 0 } $own_directory, keys %system_directories;
}
