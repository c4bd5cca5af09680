// `approxgen graph sample`: cuts a sample, and compares its shape with the whole graph's.
#include <fmt/core.h>

#include <approxgen/error.hpp>
#include <approxgen/sample.hpp>

#include "tooling/commands/catalog.hpp"
#include "tooling/commands/console.hpp"
#include "tooling/commands/json.hpp"
#include "tooling/commands/predict_options.hpp"
#include "tooling/commands/shared_options.hpp"

namespace approxgen::cli {
namespace {

struct ShapedGraph {
  Graph graph;
  GraphShape shape;
};

Json shape_json(const ShapedGraph& shaped) {
  const GraphShape& shape = shaped.shape;
  return {{"vertices", shaped.graph.vertex_count()},
          {"edges", shaped.graph.edge_count()},
          {"mean_degree", shape.mean_degree},
          {"median_degree", shape.median_degree},
          {"max_degree", shape.max_degree},
          {"components", shape.components},
          {"largest_component_share", shape.largest_component_share},
          {"effective_diameter", shape.effective_diameter}};
}

std::vector<std::string> shape_column(const char* title, const ShapedGraph& shaped) {
  const GraphShape& shape = shaped.shape;
  return {title,
          format_count(shaped.graph.vertex_count()),
          format_count(shaped.graph.edge_count()),
          fmt::format("{:.1f}", shape.mean_degree),
          format_count(shape.median_degree),
          format_count(shape.max_degree),
          format_count(shape.components),
          format_percent(shape.largest_component_share),
          fmt::format("{:.1f}", shape.effective_diameter)};
}

std::string compare_shapes(const ShapedGraph& whole, const ShapedGraph& sample) {
  const std::vector<std::string> names{
      "",           "vertices",   "edges",          "mean degree",       "median degree",
      "max degree", "components", "in the largest", "effective diameter"};
  const auto left = shape_column("graph", whole);
  const auto right = shape_column("sample", sample);
  Table table("lrr");
  for (std::size_t row = 0; row < names.size(); ++row) table.add({names[row], left[row], right[row]});
  return fmt::format("{}\nDistance between the degree distributions: {:.2f} (0 is the same, 1 is apart)\n",
                     table.text(), degree_distance(whole.shape, sample.shape));
}

std::vector<VertexId> vertices_to_keep(const Arguments& arguments, const Graph& graph) {
  std::vector<VertexId> vertices;
  for (const std::string& name : arguments.all("--keep")) {
    const std::optional<Label> label = graph.find(name);
    if (!label) throw Error(fmt::format("--keep: the graph has no vertex '{}'", name));
    vertices.push_back(graph.vertex(*label));
  }
  return vertices;
}

int cut_sample(const Arguments& arguments) {
  SampleOptions options;
  options.method = read_sampler(arguments);
  options.ratio = read_ratio(arguments);
  options.seed = arguments.integer("--seed");
  const std::uint64_t max_edges =
      arguments.has("--max-edges") ? arguments.integer("--max-edges", 1, INT64_MAX) : 0;
  check_writable(arguments, "--output");
  const Graph graph = load_input(arguments).graph;
  options.max_arcs = max_edges * (graph.directed() ? 1 : 2);
  options.keep = vertices_to_keep(arguments, graph);

  const Graph cut = sample_graph(graph, options);
  const std::string output = arguments.text("--output");
  if (!output.empty()) save_graph(cut, output, arguments.text("--to"));
  if (output == "-") return exit_done;

  const ShapedGraph whole{graph, measure_shape(graph, options.seed)};
  const ShapedGraph sample{cut, measure_shape(cut, options.seed)};
  print(arguments.has("--json") ? Json{{"sampler", std::string(to_string(options.method))},
                                       {"graph", shape_json(whole)},
                                       {"sample", shape_json(sample)},
                                       {"degree_distance", degree_distance(whole.shape, sample.shape)}}
                                      .text()
                                : compare_shapes(whole, sample));
  return exit_done;
}

}  // namespace

Command graph_sample_command() {
  return {
      .name = "graph sample",
      .summary = "Cut a sample from a graph, and compare the two",
      .description =
          "Chooses vertices by seeded random walks and keeps the edges among them, under their own ids. "
          "Shows "
          "the degrees, connectivity and effective diameter of the sample beside those of the graph.",
      .options =
          join({graph_options(),
                sampling_options(),
                {{"--output", "FILE", "Write the sample here; with -, print it and no comparison", "-o"},
                 {"--to", "NAME", "The format to write (default: told from the extension)"},
                 {"--max-edges", "N", "Add no more vertices once the sample has this many edges"},
                 {.name = "--keep",
                  .value = "ID",
                  .help = "A vertex that must be in the sample",
                  .repeatable = true},
                 seed_option(),
                 json_option()}}),
      .examples = {{"graph sample web.txt --ratio 5% -o small.txt", "Write a twentieth of the vertices"},
                   {"graph sample web.txt --sampler mhrw", "See how well another sampler keeps the shape"}},
      .run = cut_sample};
}

}  // namespace approxgen::cli
