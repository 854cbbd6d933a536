description: Draws text interfaces on terminals
url: https://ftp.gnu.org/gnu/ncurses/ncurses-{version}.tar.gz
releases:
  "6.6": 355b4cbbed880b0381a04c46617b7656e362585d52e9cf84a67e2009b749ff11
  "6.5": 136d91bc269a9a5785e5f9e980bc76ab57428f604ce3e5a5a90cebc767971cc6
  "6.4": 6931283d9ac87c5073f30b6290c4c75f21632bb4fc3603ac8100812bed248159
aliases: [ncursesw, curses, tinfo]
autotools:
  options:
    - --enable-widec
    - --enable-pc-files
    - --with-pkg-config-libdir=libdir
    - --without-ada
    - --without-cxx-binding
    - --without-debug
    - --without-manpages
    - --without-progs
    - --without-tests
    # The descriptions of terminals come from the machine.
    - --disable-db-install
    - --with-default-terminfo-dir=/usr/share/terminfo
    - --with-terminfo-dirs=/etc/terminfo:/lib/terminfo:/usr/share/terminfo
cpe: "cpe:2.3:a:gnu:ncurses"
systemPackages: {apt: [libncurses-dev]}
tried: {cmake: [6.4], bazel: [6.4]}
