approxgen_add_test(approx_tests SOURCES fastmath_test.cpp interp_memo_test.cpp)
# These headers stand alone, as they do in the output of `approxgen rewrite`.
target_include_directories(approx_tests PRIVATE "${PROJECT_SOURCE_DIR}/runtime/include")
