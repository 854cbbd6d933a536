# stax exec --compile -- meson setup ../build
project('app', 'c')
executable('app', 'main.c', dependencies: dependency('fribidi'))
