debian: {trixie: xtensor}
tag: "{version}"
headers: xtensor/xarray.hpp
check: xt::xarray<int>({1, 2, 3}).size() == 3
