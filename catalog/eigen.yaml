description: Matrices, vectors and solvers for linear algebra
git: https://gitlab.com/libeigen/eigen
aliases: [eigen3]
versions:
  ">=3.4.1": {cmake: {options: {EIGEN_BUILD_BLAS: OFF, EIGEN_BUILD_LAPACK: OFF}}}
systemPackages: {apt: [libeigen3-dev]}
tried: {cmake: [3.4.0], bazel: [3.4.0]}
