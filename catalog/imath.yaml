description: Vectors, matrices and 16-bit floats for graphics
git: https://github.com/AcademySoftwareFoundation/Imath
systemPackages: {apt: [libimath-dev]}
tried: {cmake: [3.1.6, 3.1.12], bazel: [3.1.12]}
