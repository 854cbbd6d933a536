tag: "{version}"
headers: stdio.h jpeglib.h turbojpeg.h
code: "jpeg_error_mgr errors;"
check: "jpeg_std_error(&errors) && tjInitCompress()"
