target_sources(approxgen_runtime PRIVATE
  # Storage and building.
  build.cpp edge_set.cpp graph.cpp limits.cpp names.cpp parallel.cpp rank_ids.cpp rows.cpp subgraph.cpp
  summary.cpp
  # Generators.
  generators.cpp social.cpp
  # From bytes to rows of cells.
  cells.cpp decode.cpp edge_rows.cpp input.cpp spelling.cpp table_layout.cpp table_sample.cpp text_input.cpp
  # Formats.
  binary.cpp detect.cpp load.cpp read_coordinates.cpp read_edge_list.cpp read_gap.cpp read_neighbors.cpp
  read_pajek.cpp readers.cpp save.cpp)
target_link_libraries(approxgen_runtime PRIVATE ZLIB::ZLIB approxgen::zstd approxgen::deflate)
