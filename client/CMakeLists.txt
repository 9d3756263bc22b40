find_package(absl CONFIG REQUIRED)

# The tests need the Python module, but an interpreter without sanitizers cannot load one with them.
if(HINDSIGHT_BUILD_PROGRAMS AND HINDSIGHT_BUILD_TESTS AND NOT HINDSIGHT_SANITIZE)
  set(HINDSIGHT_BUILD_PYTHON ON)
endif()

add_subdirectory(library)
if(HINDSIGHT_BUILD_PROGRAMS OR HINDSIGHT_BUILD_PYTHON)
  add_subdirectory(formats)
  add_subdirectory(viewer)
endif()
if(HINDSIGHT_BUILD_PROGRAMS)
  add_subdirectory(cli)
endif()
if(HINDSIGHT_BUILD_PYTHON)
  add_subdirectory(python)
endif()
