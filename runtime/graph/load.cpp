// Chooses a reader or a generator, and builds the graph from its edges.
#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <cstring>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>

#include "runtime/graph/build.hpp"
#include "runtime/graph/generators.hpp"

namespace approxgen {
namespace {

void read_edges(const std::string& path, bool adjacency, detail::EdgeSet& edges) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) throw Error(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  detail::EdgeCollector& collector = edges.collectors.front();
  std::vector<char> line(1U << 20U);
  std::vector<char*> fields;
  for (std::uint64_t number = 1; gzgets(file.get(), line.data(), 1 << 20) != nullptr; ++number) {
    if (line[0] == '#' || line[0] == '%') {
      if (std::strstr(line.data(), "Undirected graph") != nullptr) edges.directed = false;
      continue;
    }
    fields.clear();
    char* rest = line.data();
    while (char* field = strtok_r(rest, " \t\r\n,", &rest)) fields.push_back(field);
    if (fields.empty()) continue;
    const detail::InputId source = collector.id_of(fields[0]);
    if (adjacency) {
      collector.vertices.push_back(source);
      for (std::size_t i = 1; i < fields.size(); ++i) collector.add(source, collector.id_of(fields[i]));
      continue;
    }
    if (fields.size() < 2) throw Error(fmt::format("{}:{}: an edge needs two ids", path, number));
    const Weight weight = fields.size() > 2 ? std::strtod(fields[2], nullptr) : 1;
    edges.weighted |= fields.size() > 2;
    if (weight < 0 && edges.negative_weight.empty())
      edges.negative_weight = fmt::format("{}:{}", path, number);
    collector.add(source, collector.id_of(fields[1]), weight);
  }
}

}  // namespace

Graph load_graph(const std::string& source, const LoadOptions& options) {
  detail::EdgeSet edges;
  if (source.starts_with(detail::generator_prefix)) {
    detail::generate(source, edges);
  } else {
    read_edges(source, options.format == "adjacency" || source.ends_with("-input"), edges);
  }
  if (options.undirected) edges.directed = false;
  return detail::build(edges, {options.keep_self_loops, options.keep_duplicates}).graph;
}

}  // namespace approxgen
