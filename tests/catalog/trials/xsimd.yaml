debian: {trixie: xsimd}
tag: "{version}"
headers: xsimd/xsimd.hpp
check: (xsimd::batch<float>(1) + 2).get(0) == 3
