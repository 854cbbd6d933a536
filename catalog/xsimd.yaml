description: One C++ interface to the vector instructions of many processors
git: https://github.com/xtensor-stack/xsimd
