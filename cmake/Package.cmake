# The Debian packages that `cpack` makes: hindsight, and libhindsight-dev.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Hindsight project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME hindsight)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "The hindsight command and the gRPC server.")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS "ca-certificates, libpcap0.8")

# The libraries are static, so a program that uses them links their dependencies too. gRPC's CMake
# package refuses to load without its code generators.
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libhindsight-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The smoother and the client as C++ libraries, and the API.")
string(JOIN ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
  libabsl-dev libgeographiclib-dev libgrpc++-dev libprotobuf-dev libssl-dev pkg-config
  protobuf-compiler protobuf-compiler-grpc)

include(CPack)
