description: Floating-point arithmetic of any precision, with correct rounding
cpe: "cpe:2.3:a:mpfr:gnu_mpfr"
url: https://ftp.gnu.org/gnu/mpfr/mpfr-{version}.tar.xz
releases:
  4.2.2: b67ba0383ef7e8a8563734e2e889ef5ec3c3b898a01d00fa0a6869ad81c6ce01
  4.2.0: 06a378df13501248c1b2db5aa977a2c8126ae849a9d9b7be2546fb4a9c26d993
aliases: [libmpfr]
needs: [gmp]
systemPackages: {apt: [libmpfr-dev]}
