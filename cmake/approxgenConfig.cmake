# Loaded by find_package(approxgen).
if(CMAKE_VERSION VERSION_LESS 3.25)
  set(approxgen_FOUND FALSE)
  set(approxgen_NOT_FOUND_MESSAGE "approxgen needs CMake 3.25 or later")
  return()
endif()

include(CMakeFindDependencyMacro)
find_dependency(OpenMP COMPONENTS CXX)
find_dependency(fmt)
find_dependency(ZLIB)
include("${CMAKE_CURRENT_LIST_DIR}/approxgenCompression.cmake")

include("${CMAKE_CURRENT_LIST_DIR}/approxgenTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/approxgenFunctions.cmake")
