add_subdirectory(evaluation)
add_subdirectory(search/exact)
