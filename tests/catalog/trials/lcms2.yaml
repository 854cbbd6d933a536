tag: lcms{version}
headers: lcms2.h
check: "cmsGetColorSpace(cmsCreate_sRGBProfile()) == cmsSigRgbData"
