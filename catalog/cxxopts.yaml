description: Parses command-line options in the GNU style
git: https://github.com/jarro2783/cxxopts
