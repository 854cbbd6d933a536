description: Finds nearest neighbours with k-d trees
git: https://github.com/jlblancoc/nanoflann
