cmake_minimum_required(VERSION 3.25)
project(Hindsight VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Turns windows of anonymous, cluttered detections into tracks")

option(HINDSIGHT_BUILD_SERVICE "Build the gRPC client, the command and the server" ON)
option(HINDSIGHT_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HINDSIGHT_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(HINDSIGHT_SANITIZE "" CACHE STRING "A list for -fsanitize=, such as address,undefined")

include(cmake/Targets.cmake)

add_subdirectory(core)
if(HINDSIGHT_BUILD_SERVICE)
  add_subdirectory(proto)
  add_subdirectory(client)
  add_subdirectory(server)
endif()
if(HINDSIGHT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
