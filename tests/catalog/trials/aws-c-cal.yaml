debian: {trixie: aws-crt-python}
# The bundled copy does not say which release of the series it is.
version: {trixie: "0.8"}
folder: crt/aws-c-cal
headers: aws/cal/cal.h aws/cal/hash.h
check: aws_cal_library_init(aws_default_allocator()), aws_sha256_new(aws_default_allocator())->digest_size == 32
