# Only tests/fuzz/run builds these. Each links the modules that it needs, and not the whole library.
function(stax_fuzzer name)
  add_executable(stax_fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  foreach(module IN LISTS ARGN ITEMS base)
    target_link_libraries(stax_fuzz_${name} PRIVATE stax_${module} stax_${module}_objects)
  endforeach()
  target_link_options(stax_fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

stax_fuzzer(challenge net)
stax_fuzzer(editor format model)
stax_fuzzer(link net)
stax_fuzzer(range model)
stax_fuzzer(reference model)
