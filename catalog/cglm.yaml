description: Vectors and matrices for graphics in C
git: https://github.com/recp/cglm
