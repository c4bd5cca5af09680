# `./dev bench`. It is not part of the default build, and runs whichever of the two libraries are installed.
add_executable(approxgen_bench EXCLUDE_FROM_ALL gap.cpp main.cpp peers.cpp scaling.cpp)
approxgen_own_target(approxgen_bench)
set_target_properties(approxgen_bench PROPERTIES
  OUTPUT_NAME approxgen-bench RUNTIME_OUTPUT_DIRECTORY "${approxgen_build_bin}")
target_link_libraries(approxgen_bench PRIVATE approxgen_bundled approxgen_driver fmt::fmt CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

function(approxgen_bench_peer name header)
  string(TOUPPER ${name} upper)
  find_path(APPROXGEN_${upper}_INCLUDE ${header}.h PATH_SUFFIXES igraph suitesparse)
  find_library(APPROXGEN_${upper}_LIBRARY ${name})
  if(APPROXGEN_${upper}_INCLUDE AND APPROXGEN_${upper}_LIBRARY)
    target_sources(approxgen_bench PRIVATE ${name}.cpp)
    target_compile_definitions(approxgen_bench PRIVATE APPROXGEN_HAS_${upper})
    target_include_directories(approxgen_bench SYSTEM PRIVATE "${APPROXGEN_${upper}_INCLUDE}")
    target_link_libraries(approxgen_bench PRIVATE "${APPROXGEN_${upper}_LIBRARY}")
  endif()
endfunction()

approxgen_bench_peer(igraph igraph)
approxgen_bench_peer(graphblas GraphBLAS)
add_subdirectory(kernels)
add_subdirectory(approximation)
