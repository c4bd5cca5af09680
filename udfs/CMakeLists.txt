# The bundled algorithms, built as a user's would be.
approxgen_add_variants(approxgen_bundled SOURCES
  adsorption.cpp beliefprop.cpp bfs.cpp cdlp.cpp diameter.cpp katz.cpp kmeans.cpp lcc.cpp matching.cpp
  neighborhood.cpp pagerank.cpp semiclustering.cpp sssp.cpp topk.cpp triangles.cpp wcc.cpp)
approxgen_own_target(approxgen_bundled)
approxgen_export_as(approxgen_bundled bundled)
# As in an executable. Position-independent code would reach the knobs by a call, which empties the registers.
target_compile_options(approxgen_bundled PRIVATE -ftls-model=initial-exec)
