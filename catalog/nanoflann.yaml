description: Finds nearest neighbours with k-d trees
git: https://github.com/jlblancoc/nanoflann
systemPackages: {apt: [libnanoflann-dev]}
tried: {cmake: [1.7.1], bazel: [1.7.1], windows: [1.7.1]}
