add_executable(paper_benchmark cpu_trace.cc main.cc)
hindsight_configure(paper_benchmark)
target_link_libraries(paper_benchmark PRIVATE Hindsight::core)
set_target_properties(paper_benchmark PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
