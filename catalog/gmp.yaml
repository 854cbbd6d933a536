description: Arithmetic on integers, fractions and floats of any size
url: https://ftp.gnu.org/gnu/gmp/gmp-{version}.tar.xz
releases:
  6.3.0: a3c2b80201b89e68616f4ad30bc66aee4927c3ce50e33929ca819d5c43538898
aliases: [gmpxx, libgmp]
# Without --enable-fat, the library may run only on the kind of processor that built it.
autotools: {options: [--enable-cxx, --enable-fat]}
system: {binaries: [m4]}
cpe: "cpe:2.3:a:gmplib:gmp"
systemPackages: {apt: [libgmp-dev]}
