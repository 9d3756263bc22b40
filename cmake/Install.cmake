# What `cmake --install` puts where: the components "programs" and "development".
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Hindsight)

# Installs what find_package(Hindsight COMPONENTS `name`) needs. Hindsight::`name` is the target to
# link, and any further arguments are the libraries behind it.
function(hindsight_install_library name)
  set_target_properties(hindsight_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS hindsight_${name} ${ARGN} EXPORT ${name}
    ARCHIVE COMPONENT development
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY ${name}/include/ TYPE INCLUDE COMPONENT development)
  install(EXPORT ${name} NAMESPACE Hindsight:: DESTINATION ${package_dir} COMPONENT development)
endfunction()

hindsight_install_library(core)
if(HINDSIGHT_BUILD_SERVICE)
  hindsight_install_library(client hindsight_messages hindsight_proto)
  install(DIRECTORY proto/hindsight TYPE INCLUDE COMPONENT development)
endif()

write_basic_package_version_file(HindsightConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/HindsightConfig.cmake ${PROJECT_BINARY_DIR}/HindsightConfigVersion.cmake
  DESTINATION ${package_dir} COMPONENT development)
install(FILES LICENSE RENAME copyright
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libhindsight-dev COMPONENT development)

if(TARGET hindsight)
  set(doc_dir ${CMAKE_INSTALL_DATADIR}/doc/hindsight)
  install(TARGETS hindsight hindsight-server COMPONENT programs)
  install(FILES deploy/hindsight-server.service DESTINATION lib/systemd/system COMPONENT programs)
  install(DIRECTORY docs/ DESTINATION ${doc_dir} COMPONENT programs)
  install(FILES LICENSE RENAME copyright DESTINATION ${doc_dir} COMPONENT programs)
  install(FILES ${D3_LICENCE} RENAME copyright.d3 DESTINATION ${doc_dir} COMPONENT programs)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Package.cmake)
  endif()
endif()
