debian: {trixie: aws-crt-python}
# The bundled copy does not say which release of the series it is.
version: {trixie: "0.11"}
folder: crt/aws-c-common
headers: aws/common/string.h
check: aws_string_new_from_c_str(aws_default_allocator(), "ab")->len == 2
