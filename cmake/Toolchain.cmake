# How to build a program against approxgen without CMake: toolchain.txt for `approxgen run my.cpp`, and the
# pkg-config files.

# The libraries that approxgen's static ones need, as linker flags.
function(approxgen_system_link_flags result)
  set(flags "")
  get_target_property(files approxgen_runtime APPROXGEN_OPTIONAL_LIBRARIES)
  foreach(target fmt::fmt ZLIB::ZLIB approxgen::zstd approxgen::deflate)
    get_target_property(file ${target} LOCATION)
    list(APPEND files "${file}")
  endforeach()
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET file STEM name)
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
      string(APPEND flags " \"-L${folder}\" \"-Wl,-rpath,${folder}\"")
    endif()
    string(REGEX REPLACE "^lib" " -l" flag "${name}")
    string(APPEND flags "${flag}")
  endforeach()
  string(STRIP "${flags} ${CMAKE_EXE_LINKER_FLAGS}" flags)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

approxgen_system_link_flags(system_link_flags)
get_property(runtime_options TARGET approxgen_runtime PROPERTY INTERFACE_COMPILE_OPTIONS)
list(JOIN runtime_options " " runtime_options)
string(STRIP "${OpenMP_CXX_FLAGS} ${runtime_options}" runtime_options)

# The parser lets a program use Eigen without a flag, so the compiler must too.
get_target_property(eigen_folders Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
list(GET eigen_folders 0 eigen_folder)

function(approxgen_write_toolchain file includes libraries)
  list(TRANSFORM includes PREPEND "include ")
  list(TRANSFORM libraries PREPEND "library ")
  list(JOIN includes "\n" includes)
  list(JOIN libraries "\n" libraries)
  file(GENERATE OUTPUT "${file}" CONTENT "approxgen-toolchain 1
cxx ${CMAKE_CXX_COMPILER}
compile -std=c++20 -O3 -DNDEBUG -isystem \"${eigen_folder}\" ${runtime_options} ${CMAKE_CXX_FLAGS}
link ${system_link_flags}
${includes}
${libraries}
")
endfunction()

approxgen_write_toolchain("${approxgen_build_libexec}/toolchain.txt"
  "${PROJECT_SOURCE_DIR}/runtime/include;${PROJECT_SOURCE_DIR}/predictor/include"
  "$<TARGET_FILE:approxgen_driver>;$<TARGET_FILE:approxgen_predictor>;$<TARGET_FILE:approxgen_runtime>")
