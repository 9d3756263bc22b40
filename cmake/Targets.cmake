# The settings that all of the project's targets share.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  find_program(CCACHE ccache)
  if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
      ${CCACHE})
  endif()
  find_program(MOLD mold)
  if(MOLD)
    add_link_options(-fuse-ld=mold)
  endif()
  add_link_options(LINKER:--as-needed)
else()
  # A project that sets no build type would otherwise get a smoother that is many times slower.
  add_compile_options($<$<CONFIG:>:-O2>)
endif()

if(HINDSIGHT_SANITIZE)
  add_compile_options(-fsanitize=${HINDSIGHT_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${HINDSIGHT_SANITIZE})
endif()

# Sources are compiled and linted in batches, because parsing gRPC, Eigen and GoogleTest once for
# each small file would take most of the build. File-local names must differ within a target.
function(hindsight_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
    $<$<BOOL:${HINDSIGHT_WARNINGS_AS_ERRORS}>:-Werror>)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
endfunction()

# For hot code. Being position-independent, it would otherwise inline no function that another
# library could replace.
function(hindsight_optimise_fully target)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
endfunction()

# For code that mostly waits on a socket, a disk or the smoother. It compiles a fifth sooner.
function(hindsight_optimise_lightly target)
  target_compile_options(${target} PRIVATE -O1)
endfunction()

# hindsight_test(NAME SOURCES files... LIBRARIES targets...)
function(hindsight_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  hindsight_configure(${name})
  hindsight_optimise_lightly(${name})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

# Runs pytest on the current source folder.
function(hindsight_python_test name)
  add_test(NAME ${name}
    COMMAND ${HINDSIGHT_PYTHON} -B -m pytest -q -p no:cacheprovider --import-mode=importlib
      --confcutdir ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  set(path ${PROJECT_SOURCE_DIR}/tests:${PROJECT_BINARY_DIR}/python)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "HINDSIGHT_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${path}")
endfunction()
