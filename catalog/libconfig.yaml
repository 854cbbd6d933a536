description: Reads and writes structured configuration files
git: https://github.com/hyperrealm/libconfig
aliases: [libconfig++]
systemPackages: {apt: [libconfig++-dev, libconfig-dev]}
tried: {cmake: [1.7.3], bazel: [1.7.3]}
