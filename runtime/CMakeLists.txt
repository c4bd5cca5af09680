add_library(approxgen_runtime STATIC support/atomic_file.cpp support/buffer.cpp support/nearest_name.cpp)
add_library(approxgen::runtime ALIAS approxgen_runtime)
approxgen_own_target(approxgen_runtime)
set_target_properties(approxgen_runtime PROPERTIES EXPORT_NAME runtime POSITION_INDEPENDENT_CODE ON)
target_include_directories(approxgen_runtime PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_link_libraries(approxgen_runtime PUBLIC OpenMP::OpenMP_CXX PRIVATE fmt::fmt)

add_subdirectory(graph)
add_subdirectory(engine)
