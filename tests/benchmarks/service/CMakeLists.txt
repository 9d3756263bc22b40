add_executable(service_benchmark
  fairness.cc kills.cc latency.cc load.cc main.cc scaling.cc scenarios.cc stream.cc throughput.cc)
hindsight_configure(service_benchmark)
target_link_libraries(service_benchmark PRIVATE hindsight_test_support)
set_target_properties(service_benchmark PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)

foreach(scenario age fairness kills latency load scaling stream throughput)
  add_test(NAME ServiceScenario.${scenario} COMMAND service_benchmark ${scenario} --short)
  set_tests_properties(ServiceScenario.${scenario} PROPERTIES TIMEOUT 300)
endforeach()
