# A package's warnings are not its consumer's business, and must not stop a build with -Werror.
function(_stax_build_quietly target)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C,CXX>:-w>")
  set_target_properties(${target} PROPERTIES COMPILE_WARNING_AS_ERROR OFF C_CLANG_TIDY "" CXX_CLANG_TIDY "")
endfunction()
