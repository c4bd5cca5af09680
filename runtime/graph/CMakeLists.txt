find_package(ZLIB REQUIRED)

target_sources(approxgen_runtime PRIVATE
  build.cpp edge_set.cpp generators.cpp graph.cpp limits.cpp load.cpp names.cpp parallel.cpp
  rank_ids.cpp rows.cpp social.cpp subgraph.cpp)
target_link_libraries(approxgen_runtime PRIVATE ZLIB::ZLIB)
