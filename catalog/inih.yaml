description: A small parser of INI files
git: https://github.com/benhoyt/inih
tagPrefix: r
aliases: [libinih, INIReader]
targets:
  inih: {includes: [.], sources: [ini.c]}
  INIReader: {includes: [cpp], sources: [cpp/INIReader.cpp], deps: [inih]}
systemPackages: {apt: [libinih-dev]}
tried: {cmake: [59], bazel: [59], windows: [59]}
