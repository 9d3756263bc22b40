find_package(absl CONFIG REQUIRED)

add_subdirectory(library)
add_subdirectory(formats)
add_subdirectory(viewer)
add_subdirectory(cli)
