headers: ffi.h
code: "ffi_cif call;"
check: "ffi_prep_cif(&call, FFI_DEFAULT_ABI, 0, &ffi_type_sint32, 0) == FFI_OK"
