description: Parses command-line options in the GNU style
git: https://github.com/jarro2783/cxxopts
tried: {cmake: [3.2.1]}
