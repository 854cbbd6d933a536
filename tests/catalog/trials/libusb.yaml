debian: libusb-1.0
headers: libusb.h
check: libusb_get_version()->major == 1 && libusb_has_capability(LIBUSB_CAP_HAS_CAPABILITY)
