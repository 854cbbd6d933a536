description: Hash maps and sets with Robin Hood hashing
git: https://github.com/Tessil/robin-map
aliases: [tsl-robin-map]
systemPackages: {apt: [robin-map-dev]}
tried: {cmake: [1.3.0], bazel: [1.3.0], windows: [1.3.0]}
