find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(core)
if(HINDSIGHT_BUILD_SERVICE)
  add_subdirectory(server)
endif()
