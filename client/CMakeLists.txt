find_package(absl CONFIG REQUIRED)

add_subdirectory(library)
if(HINDSIGHT_BUILD_PROGRAMS)
  add_subdirectory(formats)
  add_subdirectory(viewer)
  add_subdirectory(cli)
endif()
