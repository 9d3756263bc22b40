add_executable(write_page write_page.cc)
hindsight_configure(write_page)
target_link_libraries(write_page PRIVATE hindsight_page hindsight_proto)
set_target_properties(write_page PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)

hindsight_python_test(viewer_test)
