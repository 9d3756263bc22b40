find_package(absl CONFIG REQUIRED)

add_executable(core_benchmark ablation.cc limits.cc main.cc scenes.cc speed.cc trust.cc)
hindsight_configure(core_benchmark)
target_link_libraries(core_benchmark PRIVATE Hindsight::core absl::str_format)
set_target_properties(core_benchmark PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
