# hindsight_fuzzer(NAME LIBRARY...) builds NAME_fuzzer.cc with libFuzzer; see ./run fuzz.
function(hindsight_fuzzer name)
  add_executable(${name}_fuzzer ${name}_fuzzer.cc)
  hindsight_configure(${name}_fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE ${ARGN})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

hindsight_fuzzer(readers hindsight_readers)
hindsight_fuzzer(request hindsight_server)
