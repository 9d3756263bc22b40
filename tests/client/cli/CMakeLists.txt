hindsight_test(command_test
  SOURCES remote_test.cc track_test.cc windowed_run_test.cc
  LIBRARIES hindsight_test_support hindsight_proto)
target_compile_definitions(command_test PRIVATE HINDSIGHT_PROGRAM="$<TARGET_FILE:hindsight>")
add_dependencies(command_test hindsight)
