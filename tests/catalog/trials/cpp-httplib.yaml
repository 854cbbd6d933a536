features: [zlib]
headers: httplib.h
check: httplib::Server().is_valid() && zlibVersion()
