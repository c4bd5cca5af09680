// `approxgen graph convert` and `graph generate`: write a graph to a file.
#include <fmt/core.h>
#include <unistd.h>

#include <approxgen/error.hpp>

#include "runtime/graph/save.hpp"
#include "tooling/commands/catalog.hpp"
#include "tooling/commands/console.hpp"
#include "tooling/commands/shared_options.hpp"

namespace approxgen::cli {
namespace {

Options graph_output_options() {
  return {{.name = "OUTPUT", .help = "The file to write, or - for standard output", .fallback = "-"},
          {.name = "--output", .value = "FILE", .help = "The same as OUTPUT", .short_name = "-o"},
          {.name = "--to",
           .value = "FORMAT",
           .help = "The format to write (default: told from the extension)",
           .choices = detail::output_formats()}};
}

/// Checks the output first, since loading may take long.
int write_graph_file(const Arguments& arguments, Graph (*make)(const Arguments&)) {
  if (arguments.has("OUTPUT") && arguments.has("--output"))
    throw UsageError("give OUTPUT or --output, not both");
  const std::string_view option = arguments.has("--output") ? "--output" : "OUTPUT";
  const std::string path = arguments.text(option);
  check_writable(arguments, option);
  const std::string format = detail::output_format(path, arguments.text("--to"));
  if (!arguments.has(option) && isatty(STDOUT_FILENO) != 0)
    throw UsageError("name the file to write, or - for the terminal");

  const Graph graph = make(arguments);
  for (const std::string& loss : detail::losses_in_saving(graph, format)) warn(loss);
  save_graph(graph, path, format);
  if (path != "-") {
    note(fmt::format("wrote {} ({}): {} vertices, {} edges", path, format, format_count(graph.vertex_count()),
                     format_count(graph.edge_count())));
  }
  return exit_done;
}

Graph graph_from_spec(const Arguments& arguments) {
  std::string spec = arguments.text("SPEC");
  if (!spec.starts_with("gen:")) spec.insert(0, "gen:");
  for (const char* name : {"vertices", "scale", "degree", "seed", "weighted", "directed"}) {
    const std::string option = std::string("--") + name;
    if (!arguments.has(option)) continue;
    const bool is_flag = option == "--weighted" || option == "--directed";
    spec += fmt::format("{}{}={}", spec.find(':', 4) == std::string::npos ? ':' : ',', name,
                        is_flag ? "1" : arguments.text(option));
  }
  const Progress progress("generating " + spec);
  return load_graph(spec);
}

}  // namespace

Command graph_convert_command() {
  return {.name = "graph convert",
          .summary = "Write a graph in another format",
          .description =
              "The extension gives the format: .agb or .bin for approxgen's binary format, which keeps "
              "everything and loads "
              "many times faster than text; .txt, .tsv or .edges for an edge list; .mtx for Matrix Market; "
              "and .el, .wel, .sg "
              "or .wsg for the GAP suite. A further .gz or .zst compresses the file. What a format cannot "
              "hold is reported.",
          .options = join({graph_options(), graph_output_options()}),
          .examples = {{"graph convert edges.txt.gz edges.agb --undirected",
                        "Parse a file once, to load it quickly from then on"},
                       {"graph convert edges.csv -o edges.sg", "Write it for the GAP suite"}},
          .run = [](const Arguments& arguments) {
            return write_graph_file(arguments,
                                    [](const Arguments& given) { return load_input(given).graph; });
          }};
}

Command graph_generate_command() {
  return {.name = "graph generate",
          .summary = "Write a synthetic graph",
          .description =
              "social has power-law degrees, communities and triangles; kronecker is Graph500's; uniform has "
              "random "
              "edges; grid is a square lattice, sized by vertices, or by rows and columns. The same options "
              "give the same graph on any "
              "number of threads. Other commands take gen:SPEC in place of a file, so a file is needed only "
              "for other tools.",
          .options = join(
              {{{"SPEC", "",
                 "social, kronecker, uniform or grid, with options as in social:vertices=200000,degree=40"}},
               graph_output_options(),
               {{"--vertices", "N", "The number of vertices"},
                {"--scale", "N", "2 to the power N vertices"},
                {"--degree", "D", "The average degree; for kronecker, the edges drawn per vertex"},
                {"--weighted", "", "Give edges whole weights from 1 to 255"},
                {"--directed", "", "Make a directed graph"},
                seed_option(),
                threads_option()}}),
          .examples = {{"graph generate social --vertices 200000 -o social.txt",
                        "Write a social network as an edge list"},
                       {"graph generate kronecker:scale=20,degree=16 -o kron.sg",
                        "Write a Graph500 graph for the GAP suite"}},
          .run = [](const Arguments& arguments) { return write_graph_file(arguments, graph_from_spec); }};
}

}  // namespace approxgen::cli
