# Where things go. The build tree has bin/ and libexec/ as a prefix does, so `approxgen` finds its compiler
# in the same way in both.
include(GNUInstallDirs)

set(approxgen_full_libexec "${CMAKE_INSTALL_FULL_LIBEXECDIR}/approxgen")
file(RELATIVE_PATH approxgen_bin_to_libexec "${CMAKE_INSTALL_FULL_BINDIR}" "${approxgen_full_libexec}")

get_property(approxgen_multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(approxgen_multi_config)
  set(approxgen_build_bin "${PROJECT_BINARY_DIR}/$<CONFIG>/bin")
else()
  set(approxgen_build_bin "${PROJECT_BINARY_DIR}/bin")
endif()
cmake_path(SET approxgen_build_libexec NORMALIZE "${approxgen_build_bin}/${approxgen_bin_to_libexec}")
