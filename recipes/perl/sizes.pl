# The helpers for sizes that StorScore gives every recipe.
package main;

use strict;
use warnings;

use constant {
    BYTES_PER_SECTOR    => 512,
    BYTES_PER_KB_BASE2  => 2**10,
    BYTES_PER_MB_BASE2  => 2**20,
    BYTES_PER_GB_BASE2  => 2**30,
    BYTES_PER_KB_BASE10 => 1e3,
    BYTES_PER_MB_BASE10 => 1e6,
    BYTES_PER_GB_BASE10 => 1e9,
};

sub human_to_bytes {
    my $size = shift // '';
    my ( $number, $prefix ) = $size =~ /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*$/i
      or die sprintf qq("%s" is not a size. Write it like 512, 4K or 2M at %s line %d.\n), $size,
      Drivescore::Bridge::call_site();
    return $number * 1024**( $prefix ? index( ' kmgt', lc $prefix ) : 0 );
}

sub human_to_kilobytes { int( human_to_bytes(shift) / 1024 ) }

# The prototype makes `sort by_human` pass its pair as arguments, from any package.
sub by_human($$) { human_to_bytes( $_[0] ) <=> human_to_bytes( $_[1] ) }

1;
