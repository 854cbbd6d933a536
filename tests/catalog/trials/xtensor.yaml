debian: {trixie: xtensor}
tag: "{version}"
features: [xsimd]
headers: xtensor/xarray.hpp
check: xt::xarray<int>({1, 2, 3}).size() == 3
